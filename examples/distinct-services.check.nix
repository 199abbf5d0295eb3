# The kernel proves, by computing on a configuration, that no two of its services share a name.
{ tc }:
let
  inherit (tc.hoas) ann boolElim eq false_ fst_ lam listElim refl strEq true_;
  inherit (tc.types) between bool listOf record string;

  config.services = [
    { name = "web"; port = 443; }
    { name = "database"; port = 5432; }
    { name = "metrics"; port = 9100; }
  ];

  # To a term, a record is its attributes as nested pairs, in the order of their names.
  service = record { name = string; port = between 1 65535; };
  nameOf = fst_;

  choose = condition: yes: no: boolElim (lam "_" bool (_: bool)) yes no condition;
  fold = empty: step:
    listElim service (lam "_" (listOf service) (_: bool)) empty
      (lam "first" service (first: lam "rest" (listOf service) (rest: lam "answer" bool (step first rest))));

  hasName = name: fold false_ (first: _: choose (strEq (nameOf first) name) true_);
  distinct = fold true_ (first: rest: choose (hasName (nameOf first) rest) false_);

  # `ann` checks plain data and gives the term that it stands for.
  services = ann config.services (listOf service);
in
{
  distinctNames = tc.claim (eq bool (distinct services) true_) refl;
}
