//! One email, and its writing as text, as HTML and as a MIME message.

use askama::Template;
use lettre::{
    Message,
    message::{
        Attachment, Mailbox, MultiPart,
        header::{ContentType, HeaderName, HeaderValue},
    },
};

use super::{Values, Wording};
use crate::{
    catalog::Company,
    error::{Error, Result},
};

#[derive(Clone, Debug, Default, Template)]
#[template(path = "mail/letter.html")]
pub struct Letter {
    pub subject: String,
    pub paragraphs: Vec<String>,
    pub button: Option<Button>,
    pub sections: Vec<Section>,
    pub company: Option<Company>,
    /// A file name, and a PDF.
    pub attachment: Option<(String, Vec<u8>)>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Button {
    pub label: String,
    pub url: String,
}

/// What Tenure adds below the wording.
#[derive(Clone, Debug, Default)]
pub struct Section {
    pub heading: String,
    pub figures: Vec<Figure>,
    pub text: String,
}

#[derive(Clone, Debug, Default)]
pub struct Figure {
    pub label: String,
    pub detail: String,
    pub value: String,
    pub stands_out: bool,
}

impl Section {
    pub fn of(heading: impl ToString, figures: Vec<Figure>) -> Self {
        Self { heading: heading.to_string(), figures, text: String::new() }
    }
}

impl Figure {
    pub fn new(label: impl ToString, value: impl ToString) -> Self {
        Self { label: label.to_string(), value: value.to_string(), ..Self::default() }
    }
}

impl Letter {
    pub fn new(wording: &Wording, values: &Values, company: Option<Company>) -> Self {
        Self { subject: wording.subject(values), paragraphs: wording.paragraphs(values), company, ..Self::default() }
    }

    /// The company, on one line.
    pub fn signature(&self) -> Option<String> {
        let company = self.company.as_ref()?;
        let address = company.address.iter().flat_map(|address| address.lines());
        Some(
            [&*company.name].into_iter().chain(address).chain(company.email.as_deref()).collect::<Vec<_>>().join(" · "),
        )
    }

    pub fn text(&self) -> String {
        let mut parts = self.paragraphs.clone();
        parts.extend(self.button.iter().map(|button| format!("{}:\n{}", button.label, button.url)));
        for section in &self.sections {
            let mut lines = vec![section.heading.clone(), "-".repeat(section.heading.chars().count())];
            lines.extend(section.figures.iter().map(|Figure { label, detail, value, .. }| match detail.as_str() {
                "" => format!("{label}: {value}"),
                _ => format!("{label} ({detail}): {value}"),
            }));
            lines.extend(section.text.lines().map(str::to_owned));
            parts.push(lines.join("\n"));
        }
        parts.extend(self.signature().map(|signature| format!("-- \n{signature}")));
        parts.join("\n\n") + "\n"
    }

    pub fn html(&self) -> Result<String> {
        self.render().map_err(Error::internal)
    }

    /// `id` is the same at each try, so that a mailbox can drop a copy.
    pub fn message(&self, from: &Mailbox, to: &str, id: &str) -> Result<Message> {
        let mut builder = Message::builder()
            .from(from.clone())
            .to(Mailbox::new(None, to.parse().map_err(Error::internal)?))
            .subject(&self.subject)
            .message_id(Some(format!("<{id}@{}>", from.email.domain())))
            .raw_header(HeaderValue::new(HeaderName::new_from_ascii_str("Auto-Submitted"), "auto-generated".into()));
        if let Some(address) = self.company.as_ref().and_then(|company| company.email.as_ref()?.parse().ok()) {
            builder = builder.reply_to(Mailbox::new(None, address));
        }
        let mut body = MultiPart::alternative_plain_html(self.text(), self.html()?);
        if let Some((name, pdf)) = self.attachment.clone() {
            let kind = ContentType::parse("application/pdf").map_err(Error::internal)?;
            body = MultiPart::mixed().multipart(body).singlepart(Attachment::new(name).body(pdf, kind));
        }
        builder.multipart(body).map_err(Error::internal)
    }
}
