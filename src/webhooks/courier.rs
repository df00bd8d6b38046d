//! Posts one signed body to one address.

use std::{io::Read, time::Duration};

use ureq::{
    Agent,
    unversioned::{
        resolver::{DefaultResolver, Resolver},
        transport::{Connector, DefaultConnector},
    },
};

use super::{guard::PublicOnly, signature::signatures};
use crate::wall_clock;

const TIME_LIMIT: Duration = Duration::from_secs(15);
const ANSWER_BYTES_KEPT: u64 = 500;

/// How one try ended.
#[derive(Clone, Debug, PartialEq)]
pub struct Answer {
    /// `None` if the endpoint gave none.
    pub status: Option<u16>,
    /// `None` if it was delivered.
    pub problem: Option<String>,
}

#[derive(Clone)]
pub struct Courier(Agent);

impl Courier {
    pub fn new(allow_private: bool) -> Self {
        if allow_private {
            Self::through(DefaultConnector::new(), DefaultResolver::default())
        } else {
            Self::through(DefaultConnector::new(), PublicOnly(DefaultResolver::default()))
        }
    }

    fn through(connector: impl Connector, resolver: impl Resolver) -> Self {
        // A proxy would look the name up itself, out of the guard's sight.
        let config = Agent::config_builder()
            .proxy(None)
            .max_redirects(0)
            .http_status_as_error(false)
            .timeout_global(Some(TIME_LIMIT))
            .user_agent(concat!("Tenure/", env!("CARGO_PKG_VERSION")));
        Self(Agent::with_parts(config.build(), connector, resolver))
    }

    pub fn post(&self, url: &str, secrets: &[String], id: &str, body: &str) -> Answer {
        let timestamp = wall_clock::now().and_utc().timestamp();
        let request = self
            .0
            .post(url)
            .content_type("application/json")
            .header("webhook-id", id)
            .header("webhook-timestamp", timestamp)
            .header("webhook-signature", signatures(secrets, id, timestamp, body));
        let response = match request.send(body) {
            Ok(response) => response,
            Err(error) => return Answer { status: None, problem: Some(explain(error)) },
        };
        let status = response.status();
        let mut start = Vec::new();
        // The status decides, however the rest of the answer ends.
        let _ = response.into_body().into_reader().take(ANSWER_BYTES_KEPT).read_to_end(&mut start);
        let said = String::from_utf8_lossy(&start).replace(char::is_control, " ");
        let problem = match status.as_u16() {
            200..300 => None,
            300..400 => Some(format!("It answered {status}. Redirects are not followed: give the final address.")),
            _ => Some(format!("It answered {status}. {}", said.trim()).trim_end().to_owned()),
        };
        Answer { status: Some(status.as_u16()), problem }
    }
}

fn explain(error: ureq::Error) -> String {
    match error {
        ureq::Error::Timeout(_) => format!("It did not answer within {} seconds.", TIME_LIMIT.as_secs()),
        ureq::Error::HostNotFound => "Its name was not found.".to_owned(),
        ureq::Error::Io(error) => format!("It could not be reached. {error}"),
        other => format!("It could not be reached. {other}"),
    }
}

#[cfg(test)]
mod tests {
    use std::{net::SocketAddr, sync::Arc};

    use parking_lot::Mutex;
    use ureq::{
        config::Config,
        http::Uri,
        unversioned::{
            resolver::ResolvedSocketAddrs,
            transport::{ConnectionDetails, NextTimeout, Transport},
        },
    };

    use super::*;

    /// Gives the next of its answers each time that it is asked.
    #[derive(Debug)]
    struct Names(Mutex<Vec<&'static str>>);

    impl Resolver for Names {
        fn resolve(&self, _: &Uri, _: &Config, _: NextTimeout) -> Result<ResolvedSocketAddrs, ureq::Error> {
            let mut addresses = self.empty();
            self.0.lock().remove(0).split(' ').for_each(|address| addresses.push(address.parse().unwrap()));
            Ok(addresses)
        }
    }

    /// Notes what would have been dialled, and opens no socket.
    #[derive(Clone, Debug, Default)]
    struct Unplugged(Arc<Mutex<Vec<SocketAddr>>>);

    impl Connector for Unplugged {
        type Out = Box<dyn Transport>;

        fn connect(&self, details: &ConnectionDetails, _: Option<()>) -> Result<Option<Self::Out>, ureq::Error> {
            self.0.lock().extend(details.addrs.iter());
            Err(ureq::Error::ConnectionFailed)
        }
    }

    #[test]
    fn a_name_is_judged_anew_by_the_addresses_about_to_be_dialled() {
        let (wire, answers) = (Unplugged::default(), vec!["11.0.0.1:443", "10.0.0.1:443", "11.0.0.2:443 [::1]:443"]);
        let courier = Courier::through(wire.clone(), PublicOnly(Names(Mutex::new(answers))));
        let is_refused =
            || courier.post("https://hooks.test/", &[], "evt_1", "{}").problem.unwrap().contains("private");
        assert_eq!([is_refused(), is_refused(), is_refused()], [false, true, true]);
        assert_eq!(*wire.0.lock(), ["11.0.0.1:443".parse().unwrap()]);
    }
}
