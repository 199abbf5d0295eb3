# Each checker behind one interface, so that all of them read the same workload files: `tc` has
# its combinators under our names, `accepts` checks data and `proves` checks a term.
{ effects, korora }:
{
  nix-typecheck = rec {
    tc = builtins.typecheckLib;
    accepts = type: value: builtins.seq (builtins.typecheck type value) true;
    # The larger proofs take more than the default limits allow.
    proves =
      { type, term }:
      (builtins.typecheckWith {
        fuel = 100000000000;
        memory = 16 * 1024 * 1024 * 1024;
        depth = 100000000;
      } type term).ok;
  };

  # Checks nothing: the cost of evaluating the data.
  deepSeq.accepts = _: value: builtins.deepSeq value true;

  korora = {
    tc.types = korora // {
      record = members: (korora.struct "record" members).override { unknown = false; };
      enum = korora.enum "enum";
      nullOr = korora.option;
      either = left: right: korora.union [ left right ];
    };
    accepts = type: value: type.verify value == null;
  };

  # Its types are weaker: records are open, and a union is not checked.
  nix-effects = with effects.types; {
    tc = {
      inherit hoas;
      types = {
        string = String;
        bool = Bool;
        int = Int;
        record = Record;
        listOf = ListOf;
        nullOr = Maybe;
        either = _: _: Any;
        enum = _: String;
        attrsOf = type: { check = set: builtins.all type.check (builtins.attrValues set); };
      };
    };
    accepts = type: type.check;
    proves = { type, term }: !(hoas.checkHoas type term ? error);
  };
}
