{ lib }:
let
  inherit (lib) toUpper;
in
rec {
  shout = text: toUpper text + "!";
  shoutAll = map shout;
  whisper = text: lib.toLower text;
  broken = 1 + "one";
  nested.twice = text: shout (shout text);
}
