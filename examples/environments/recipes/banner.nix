mkPackage {
  pname = "banner";
  inherit (greeter) version;
  dependencies = [ greeter ];
}
