n: { type = "derivation"; drvPath = ""; outPath = ""; name = n.name; }
