//! A mail server and a webhook receiver, in this process and on loopback.

use std::{
    io::{BufRead, BufReader, Read, Write},
    net::{TcpListener, TcpStream},
    sync::Arc,
    thread,
};

use parking_lot::Mutex;

type Talk<T> = fn(&Peer<T>, BufReader<&TcpStream>, &TcpStream) -> Option<()>;

#[derive(Clone)]
pub struct Peer<T> {
    pub port: u16,
    /// What it answers from now on.
    pub answer: Arc<Mutex<String>>,
    received: Arc<Mutex<Vec<T>>>,
}

impl<T: Clone + Send + 'static> Peer<T> {
    fn listen(answer: &str, talk: Talk<T>) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let port = listener.local_addr().unwrap().port();
        let peer = Self { port, answer: Arc::new(Mutex::new(answer.to_owned())), received: Arc::default() };
        let own = peer.clone();
        thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                talk(&own, BufReader::new(&stream), &stream);
            }
        });
        peer
    }

    pub fn answers(&self, answer: &str) {
        *self.answer.lock() = answer.to_owned();
    }

    /// What has come since the last call.
    pub fn take(&self) -> Vec<T> {
        std::mem::take(&mut self.received.lock())
    }
}

fn line(reader: &mut BufReader<&TcpStream>) -> Option<String> {
    let mut line = String::new();
    (reader.read_line(&mut line).ok()? > 0).then(|| line.trim_end_matches(['\r', '\n']).to_owned())
}

/// Its answer is to a recipient at `picky.test`; one that starts with 421 is its greeting too.
pub fn mail_server() -> Peer<String> {
    Peer::listen("250 ok", |peer, mut reader, mut stream| {
        let answer = peer.answer.lock().clone();
        let mut reply = if answer.starts_with("421") { &answer } else { "220 ready" };
        loop {
            stream.write_all(format!("{reply}\r\n").as_bytes()).ok()?;
            reply = match line(&mut reader)?.as_str() {
                command if command.starts_with("RCPT") && command.contains("@picky.test") => &answer,
                "DATA" => {
                    stream.write_all(b"354 go on\r\n").ok()?;
                    let lines: Vec<_> = std::iter::from_fn(|| line(&mut reader).filter(|line| line != ".")).collect();
                    peer.received.lock().push(lines.join("\n").replace("=\n", ""));
                    "250 taken"
                }
                _ => "250 ok",
            };
        }
    })
}

#[derive(Clone, Debug)]
pub struct Post {
    headers: Vec<String>,
    pub body: serde_json::Value,
}

impl Post {
    pub fn header(&self, name: &str) -> &str {
        self.headers.iter().find_map(|header| header.strip_prefix(name)?.strip_prefix(": ")).unwrap()
    }
}

/// Its answer is a status, and perhaps headers. While a test holds the lock on that, it hangs.
pub fn receiver() -> Peer<Post> {
    Peer::listen("204 No Content", |peer, mut reader, mut stream| {
        let headers = std::iter::from_fn(|| line(&mut reader).filter(|line| !line.is_empty())).collect();
        let mut post = Post { headers, body: serde_json::Value::Null };
        let length = post.header("content-length").parse().ok()?;
        post.body = serde_json::from_reader(reader.take(length)).ok()?;
        peer.received.lock().push(post);
        let answer = format!("HTTP/1.1 {}\r\ncontent-length: 0\r\nconnection: close\r\n\r\n", peer.answer.lock());
        stream.write_all(answer.as_bytes()).ok()
    })
}
