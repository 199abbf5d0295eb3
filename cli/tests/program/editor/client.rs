//! An editor's end of the protocol.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::{Value, json};

use crate::folder::{Folder, PROGRAM};

/// Only a server that hangs takes this long.
const DEADLINE: Duration = Duration::from_secs(120);

pub(super) struct Client {
    pub(super) folder: Folder,
    pub(super) child: Child,
    input: ChildStdin,
    messages: Receiver<Value>,
    /// Those that came while another was awaited.
    passed: Vec<Value>,
    /// The last id or version.
    count: i64,
}

impl Client {
    pub(super) fn start(files: &[(&str, &str)], settings: Value) -> Self {
        let folder = Folder::with(files);
        let mut child = folder.command(PROGRAM).arg("lsp").spawn().unwrap();
        let (input, mut output) =
            (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
        let (sender, messages) = mpsc::channel();
        std::thread::spawn(move || {
            let mut header = String::new();
            while output.read_line(&mut header).unwrap() > 0
                && output.read_line(&mut header).unwrap() > 0
            {
                let mut body =
                    vec![
                        0;
                        header.trim().strip_prefix("Content-Length: ").unwrap().parse().unwrap()
                    ];
                output.read_exact(&mut body).unwrap();
                let _ = sender.send(serde_json::from_slice(&body).unwrap());
                header.clear();
            }
        });
        let mut client = Client { folder, child, input, messages, passed: Vec::new(), count: 0 };
        let parameters = json!({ "rootUri": client.uri(""), "capabilities": {}, "initializationOptions": settings });
        assert_eq!(
            client.request("initialize", parameters)["result"]["capabilities"]["hoverProvider"],
            true
        );
        client
    }

    pub(super) fn uri(&self, name: &str) -> String {
        format!(
            "file://{}/{}",
            self.folder.path.display(),
            name.replace(' ', "%20").replace('é', "%C3%A9")
        )
    }

    pub(super) fn write(&mut self, bytes: &[u8]) {
        self.input.write_all(bytes).unwrap();
    }

    pub(super) fn send(&mut self, body: &str) {
        self.write(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub(super) fn notify(&mut self, method: &str, parameters: Value) {
        self.send(&json!({ "jsonrpc": "2.0", "method": method, "params": parameters }).to_string());
    }

    pub(super) fn request(&mut self, method: &str, parameters: Value) -> Value {
        self.count += 1;
        let id = self.count;
        self.send(
            &json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": parameters })
                .to_string(),
        );
        self.wait_for(|message| message["id"] == id)
    }

    pub(super) fn wait_for(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(place) = self.passed.iter().position(&is_wanted) {
                return self.passed.remove(place);
            }
            self.passed.push(
                self.messages
                    .recv_timeout(DEADLINE)
                    .unwrap_or_else(|_| panic!("{:?}", self.passed)),
            );
        }
    }

    /// Opens or changes a file without waiting.
    pub(super) fn type_in(&mut self, name: &str, text: &str, is_open: bool) {
        self.count += 1;
        let document = json!({ "uri": self.uri(name), "version": self.count, "languageId": "nix", "text": text });
        match is_open {
            true => self.notify(
                "textDocument/didChange",
                json!({ "textDocument": document, "contentChanges": [{ "text": text }] }),
            ),
            false => self.notify("textDocument/didOpen", json!({ "textDocument": document })),
        }
    }

    pub(super) fn open(&mut self, name: &str, text: &str) -> Vec<String> {
        self.type_in(name, text, false);
        self.diagnostics(name)
    }

    pub(super) fn change(&mut self, name: &str, text: &str) -> Vec<String> {
        self.type_in(name, text, true);
        self.diagnostics(name)
    }

    pub(super) fn save(&mut self, name: &str) {
        self.notify("textDocument/didSave", json!({ "textDocument": { "uri": self.uri(name) } }));
    }

    /// The next diagnostics of a file, each as `line:column-line:column message`.
    pub(super) fn diagnostics(&mut self, name: &str) -> Vec<String> {
        let uri = self.uri(name);
        let published = self.wait_for(|message| message["params"]["uri"] == uri);
        let line =
            |it: &Value| format!("{} {}", range(&it["range"]), it["message"].as_str().unwrap());
        published["params"]["diagnostics"].as_array().unwrap().iter().map(line).collect()
    }

    /// Opens an ASCII text, and asks about the place of its `‸`.
    pub(super) fn ask(&mut self, method: &str, marked: &str) -> Value {
        let (before, after) = marked.split_once('‸').unwrap();
        self.open("a.nix", &[before, after].concat());
        let position = json!({ "line": before.matches('\n').count(), "character": before.rsplit('\n').next().unwrap().len() });
        let parameters =
            json!({ "textDocument": { "uri": self.uri("a.nix") }, "position": position });
        self.request(&format!("textDocument/{method}"), parameters)["result"].take()
    }

    /// An ASCII text after the first quick fix in it.
    pub(super) fn fixed(&mut self, name: &str, text: &str) -> String {
        let (uri, range) = (
            self.uri(name),
            json!({ "start": { "line": 0, "character": 0 }, "end": { "line": 99, "character": 0 } }),
        );
        let parameters = json!({ "textDocument": { "uri": uri }, "range": range, "context": { "diagnostics": [] } });
        edited(
            text,
            &self.request("textDocument/codeAction", parameters)["result"][0]["edit"]["changes"]
                [&uri][0],
        )
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.input.write_all(b"Content-Length: 17\r\n\r\n{\"method\":\"exit\"}");
        let _ = self.child.wait();
    }
}

fn range(range: &Value) -> String {
    ["start", "end"]
        .map(|end| format!("{}:{}", range[end]["line"], range[end]["character"]))
        .join("-")
}

pub(super) fn edited(text: &str, edit: &Value) -> String {
    let [start, end] = ["start", "end"].map(|end| {
        let [line, character] = ["line", "character"]
            .map(|part| edit["range"][end][part].as_u64().expect(text) as usize);
        text.split_inclusive('\n').take(line).map(str::len).sum::<usize>() + character
    });
    [&text[..start], edit["newText"].as_str().unwrap(), &text[end..]].concat()
}
