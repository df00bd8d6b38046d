//! The mail server: the operator's settings for it, and a connection to it.

use std::{path::PathBuf, time::Duration};

use lettre::{
    Message,
    message::Mailbox,
    transport::smtp::{
        self,
        authentication::{Credentials, DEFAULT_MECHANISMS},
        client::{Certificate, SmtpConnection, TlsParameters},
        commands::{Data, Mail, Rcpt},
        extension::ClientId,
    },
};

use crate::refusal::{Refusal, Ruling};

const TIME_LIMIT: Duration = Duration::from_secs(30);

#[derive(Clone, Copy, Debug, Default, PartialEq, clap::ValueEnum)]
pub enum Security {
    /// Upgrade the connection, and send nothing if the server cannot (port 587)
    #[default]
    Starttls,
    /// Encrypted from the start (port 465)
    Tls,
    /// Not encrypted, for a relay on the same machine (port 25)
    None,
}

#[derive(Clone, Default, clap::Args)]
#[command(next_help_heading = "Email")]
pub struct MailSettings {
    /// The mail server. Without one, no email is sent
    #[arg(long, env = "TENURE_SMTP_HOST", value_name = "HOST", requires = "mail_from")]
    pub smtp_host: Option<String>,

    /// Its port, if not the usual one for --smtp-security
    #[arg(long, env = "TENURE_SMTP_PORT", value_name = "PORT")]
    pub smtp_port: Option<u16>,

    /// How the connection is encrypted
    #[arg(long, env = "TENURE_SMTP_SECURITY", value_name = "KIND", default_value = "starttls")]
    pub smtp_security: Security,

    /// The name to sign in with
    #[arg(long, env = "TENURE_SMTP_USER", value_name = "NAME", requires = "smtp_password")]
    pub smtp_user: Option<String>,

    /// Its password. Prefer the environment: other users of the machine can read flags
    #[arg(long, env = "TENURE_SMTP_PASSWORD", value_name = "PASSWORD", hide_env_values = true, requires = "smtp_user")]
    pub smtp_password: Option<String>,

    /// A certificate, in PEM, of a private authority that signed the mail server's
    #[arg(long, env = "TENURE_SMTP_CA_FILE", value_name = "FILE")]
    pub smtp_ca_file: Option<PathBuf>,

    /// The sender, such as "Acme Billing <billing@example.com>"
    #[arg(long, env = "TENURE_MAIL_FROM", value_name = "ADDRESS")]
    pub mail_from: Option<Mailbox>,

    /// Send real email from a sandbox too
    #[arg(long, env = "TENURE_SANDBOX_SENDS_EMAIL")]
    pub sandbox_sends_email: bool,
}

/// Settings that have been checked.
#[derive(Clone)]
pub struct Server {
    pub host: String,
    pub port: u16,
    pub from: Mailbox,
    security: Security,
    tls: Option<TlsParameters>,
    credentials: Option<Credentials>,
}

impl Server {
    /// `None` if no server is named.
    pub fn new(settings: &MailSettings) -> Ruling<Option<Self>> {
        let (Some(host), Some(from)) = (settings.smtp_host.clone(), settings.mail_from.clone()) else {
            return Ok(None);
        };
        let security = settings.smtp_security;
        let credentials = settings.smtp_user.clone().zip(settings.smtp_password.clone()).map(Credentials::from);
        if security == Security::None && credentials.is_some() {
            return Err(Refusal::unfit(
                "A password is never sent unencrypted: choose --smtp-security starttls or tls.",
            ));
        }
        let port = settings.smtp_port.unwrap_or(match security {
            Security::Starttls => smtp::SUBMISSION_PORT,
            Security::Tls => smtp::SUBMISSIONS_PORT,
            Security::None => smtp::SMTP_PORT,
        });
        let tls = (security != Security::None).then(|| tls(&host, settings)).transpose()?;
        Ok(Some(Self { host, port, from, security, tls, credentials }))
    }

    /// Connects and signs in, or says why it could not.
    pub fn connect(&self) -> Result<Connection, String> {
        let open = || -> Result<SmtpConnection, smtp::Error> {
            let name = ClientId::Domain(self.from.email.domain().to_owned());
            let tls_if = |security| self.tls.as_ref().filter(|_| self.security == security);
            let address = (self.host.as_str(), self.port);
            let mut connection =
                SmtpConnection::connect(address, Some(TIME_LIMIT), &name, tls_if(Security::Tls), None)?;
            if let Some(tls) = tls_if(Security::Starttls) {
                connection.starttls(tls, &name)?;
            }
            if let Some(credentials) = &self.credentials {
                connection.auth(DEFAULT_MECHANISMS, credentials)?;
            }
            Ok(connection)
        };
        let explain =
            |error| format!("The mail server {}:{} could not be used: {}", self.host, self.port, tidy(&error));
        open().map(Connection).map_err(explain)
    }
}

fn tls(host: &str, settings: &MailSettings) -> Ruling<TlsParameters> {
    let mut builder = TlsParameters::builder(host.to_owned());
    if let Some(path) = &settings.smtp_ca_file {
        let unreadable = |why: String| Refusal::unfit(format!("--smtp-ca-file {}: {why}", path.display()));
        let pem = std::fs::read(path).map_err(|error| unreadable(error.to_string()))?;
        builder = builder.add_root_certificate(Certificate::from_pem(&pem).map_err(|error| unreadable(tidy(&error)))?);
    }
    builder.build().map_err(|error| Refusal::unfit(format!("TLS to the mail server cannot be set up: {error}")))
}

fn tidy(error: &smtp::Error) -> String {
    error.to_string().replace(char::is_control, " ").chars().take(500).collect()
}

/// Why one message was not taken.
pub struct Rejection {
    pub problem: String,
    /// The same message would be refused again.
    pub is_final: bool,
}

pub struct Connection(SmtpConnection);

impl Connection {
    /// After a rejection the connection is spent.
    pub fn send(&mut self, message: &Message) -> Result<(), Rejection> {
        self.hand_over(message).map_err(|error| {
            // 530 to 539 ask for a sign-in or for TLS: the settings are at fault, not the message.
            let wants_settings = error.status().is_some_and(|code| (530..540).contains(&u16::from(code)));
            Rejection {
                problem: format!("The mail server did not take it: {}", tidy(&error)),
                is_final: (error.is_permanent() || error.is_client()) && !wants_settings,
            }
        })
    }

    /// lettre writes a message and its closing dot apart, and TCP then holds the dot back until the server
    /// acknowledges the rest, which it delays. One write spares every email that wait.
    fn hand_over(&mut self, message: &Message) -> Result<(), smtp::Error> {
        let (envelope, bytes) = (message.envelope(), message.formatted());
        if !bytes.is_ascii() {
            return self.0.send(envelope, &bytes).map(drop);
        }
        self.0.command(Mail::new(envelope.from().cloned(), Vec::new()))?;
        for recipient in envelope.to() {
            self.0.command(Rcpt::new(recipient.clone(), Vec::new()))?;
        }
        self.0.command(Data)?;
        let stuffed = String::from_utf8_lossy(&bytes).replace("\n.", "\n..");
        self.0.command(stuffed + "\r\n.\r\n").map(drop)
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        self.0.abort();
    }
}
