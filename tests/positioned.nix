# Faults at known lines and columns.
tc: with tc.types; {
  value = {
    absent = { };
    extra = 1;
    failing = throw "no";
    merged = { kept = 1; } // {
      wrong = "x";
    };
    tagged = { kind = "a"; inner = "x"; };
  };
  places = [ [ 4 5 ] [ 5 5 ] [ 6 5 ] [ 8 7 ] [ 10 28 ] ];
  type = record {
    absent = record { name = string; };
    failing = int;
    merged = attrsOf int;
    tagged = tagged "kind" { a = record { inner = int; }; };
  };
}
