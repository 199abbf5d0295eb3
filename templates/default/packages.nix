{ lib }:
{
  greeting = {
    version = "1.0";
    build = "echo Hello >$out";
    meta = {
      description = "File that says hello";
      license = lib.licenses.mit;
      platforms = lib.platforms.unix;
    };
  };
}
