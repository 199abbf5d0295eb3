mkPackage {
  pname = "greeter";
  version = "2.1";
  dependencies = [ ];
}
