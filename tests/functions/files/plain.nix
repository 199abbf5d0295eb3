rec {
  double = n: n * 2;
  wrong = n: n + "1";
  alsoWrong = n: n.value;
  answer = 42;
  wrap = tree: { label = "root"; children = [ (copy tree) ]; };
  copy = tree: tree // { children = map copy tree.children; };
  labelOfCopy = tree: (copy tree).label;
}
