# The modules of Tan and Oliveira's paper (section 2.5), in `tc.env`. Printing stores a line in a
# reference, so that a run can show what it printed.
tc:
with tc.env;
let
  text = data tc.types.string;
  numbers = data (tc.types.listOf tc.types.int);
  get = select query;
  argument = proj query 0;
  declarations = entries: builtins.foldl' merge (builtins.head entries) (builtins.tail entries);

  print = field "print" (arrow text unit);
  sort = field "sort" (arrow numbers numbers);
  printList = field "printList" (arrow numbers unit);
  example = fromNix numbers [ 2 1 3 ];

  # In a box with nothing in it, a module has only what it is given.
  module = imports: entries: box empty (lam imports (declarations entries));
in
{
  inherit get declarations text;

  # The environment that holds the libraries and both programs.
  world = declarations [
    (label "screen" (new (fromNix text "")))
    (label "IOUtils" (label "print" (lam text (assign (get "screen") argument))))

    (label "ListUtils" (module print [
      (label "sort" (fromNix (arrow numbers numbers) (builtins.sort builtins.lessThan)))
      (label "printList" (lam numbers (app (get "print") (app (fromNix (arrow numbers text) toString) argument))))
    ]))

    (label "Main" (module (both sort printList) [
      (label "printSorted" (lam numbers (app (get "printList") (app (get "sort") argument))))
      (label "main" (app (get "printSorted") example))
    ]))

    (label "Untrusted" (module (both sort print) [
      (label "sorted" (app (get "sort") example))
      (label "main" (app (get "print") (fromNix text "hacked")))
    ]))
  ];
}
