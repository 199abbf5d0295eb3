throw "qed"
