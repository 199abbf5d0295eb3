# Links the modules of modules.nix, and runs an untrusted one with a mock in place of `print`.
{ tc }:
with tc.env;
let
  inherit (import ./modules.nix tc) declarations get text world;
  is = expected: tc.claim (tc.types.enum [ expected ]);

  lists = app (get "ListUtils") (get "IOUtils");
  from = name: label name (select lists name);

  # What is on the screen after a program has run.
  screenAfter = program: (run (box world (proj (merge program (deref (get "screen"))) 0))).value;

  untrusted = print: app (get "Untrusted") (declarations [ (from "sort") (label "print" print) ]);
  mock = lam text empty;
  escape = box world (box empty (get "IOUtils"));
in
{
  linked = is "1 2 3" (screenAfter (app (get "Main") (declarations [ (from "sort") (from "printList") ])));

  withTheRealPrint = is "hacked" (screenAfter (untrusted (select (get "IOUtils") "print")));
  withAMock = is "" (screenAfter (untrusted mock));
  stillSorts = is "1 2 3" (toString (run (box world (select (untrusted mock) "sorted"))).value);
  cannotReachOut = is "missing" (builtins.head (report escape).errors).kind;
}
