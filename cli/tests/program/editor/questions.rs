//! Hover and completion.

use super::client;
use super::client::edited;

fn module(body: &str) -> String {
    format!(
        r#"{{ lib, config, ... }}:
let cfg = config.web; inherit (lib) mkOption types; in {{
  options.web = {{
    enable = lib.mkEnableOption "web";
    mode = mkOption {{ type = types.enum [ "fast" "very safe" ]; }};
    root = mkOption {{ type = types.nullOr types.str; }};
    hosts = mkOption {{ type = types.attrsOf (types.submodule {{ options.port = mkOption {{ type = types.int; }}; }}); }};
  }};
  config.a = {body}
  config.b = 1;
}}"#
    )
}

#[test]
fn hover_gives_the_type_in_the_notation_of_doc_comments() {
    let mut client = client();
    for (body, expected) in [
        ("cfg.en‸able;", "enable :: Bool"),
        ("cfg.‸mode;", r#"mode :: "fast" | "very safe""#),
        ("cfg.‸hosts.a.port;", "hosts :: { [String] :: { port :: Int; ... }; }"),
        ("if cfg.root == null then 1 else cfg.‸root;", "root :: String"),
        ("lib.‸optional;", "optional :: When a -> [a]"),
        ("with lib; ‸toLower;", "toLower :: String -> String"),
        ("lib.mapAttrs (_: ‸host: host.port) cfg.hosts;", "host :: { port :: Int; ... }"),
        (
            "let ‸pair = { n = 1; list = [ 1.0 null ]; }; in 1;",
            "pair :: { list :: [Float | Null]; n :: Int; }",
        ),
        ("let f = { x, y ? 1 }: \"${x}!\"; in ‸f;", "f :: { x :: Any; y? :: Any; } -> String"),
        ("let /** # Type\n```\nf :: Int -> Int\n```\n*/ f = n: n; in ‸f;", "f :: Int -> Int"),
        ("1 ‸< 2;", "Bool"),
        ("cfg.‸enable &&", "enable :: Bool"),
    ] {
        let hover = client.ask("hover", &module(body));
        assert_eq!(hover["contents"]["value"].as_str().map(str::trim), Some(expected), "{body}");
    }
    for unknown in ["config.‸other;", "1; # a ‸comment"] {
        assert!(client.ask("hover", &module(unknown)).is_null(), "{unknown}");
    }
    let endless = client.ask("hover", "let f = _: f; ‸set = { inherit set f; }; in 1");
    assert!(endless["contents"]["value"].as_str().unwrap().len() < 2000);
}

#[test]
fn completion_knows_attributes_and_members() {
    let mut client = client();
    let options = &["enable", "hosts", "mode", "root"][..];
    let modes = &["\"fast\"", "\"very safe\""][..];
    for (body, labels, first) in [
        ("cfg.‸", options, "cfg.enable"),
        ("cfg.ro‸ot;", options, "cfg.enable;"),
        ("\"${cfg.‸}\";", options, "\"${cfg.enable}\";"),
        ("lib.mkIf (cfg.‸", options, "lib.mkIf (cfg.enable"),
        ("with cfg; ‸", options, "with cfg; enable"),
        ("{ inherit (cfg) ‸; };", options, "{ inherit (cfg) enable; };"),
        (
            "lib.mapAttrs (_: host: host.‸) cfg.hosts;",
            &["port"],
            "lib.mapAttrs (_: host: host.port) cfg.hosts;",
        ),
        ("{ \"a b\" = 1; }.‸;", &["\"a b\""], "{ \"a b\" = 1; }.\"a b\";"),
        ("cfg.mode == \"‸\";", modes, "cfg.mode == \"fast\";"),
        ("cfg.mode != \"v‸", modes, "cfg.mode != \"fast\""),
        (
            "mkOption { type = types.enum [ \"a\" ]; default = \"‸\"; };",
            &["\"a\""],
            "mkOption { type = types.enum [ \"a\" ]; default = \"a\"; };",
        ),
    ] {
        let items = client.ask("completion", &module(body));
        let found: Vec<_> = items
            .as_array()
            .expect(body)
            .iter()
            .map(|item| item["label"].as_str().unwrap())
            .collect();
        assert_eq!(found, labels, "{body}");
        assert_eq!(edited(&module(&body.replace('‸', "")), &items[0]["textEdit"]), module(first));
    }
    let library = client.ask("completion", "{ lib }: lib.strings.‸");
    let item = library.as_array().unwrap().iter().find(|item| item["label"] == "toLower").unwrap();
    assert_eq!(item["detail"], "String -> String");
    assert_eq!(client.ask("completion", "{ unknown }: unknown.‸"), serde_json::json!([]));
}
