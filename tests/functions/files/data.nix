n: { a = n.a; }
