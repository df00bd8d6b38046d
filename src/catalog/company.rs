/// The seller, as invoices and emails name it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Company {
    pub name: String,
    pub address: Option<String>,
    pub tax_id: Option<String>,
    pub email: Option<String>,
    pub bank_details: Option<String>,
    /// For customers who have no tax note of their own.
    pub tax_note: Option<String>,
    /// The path, on the server, of a font for scripts that the built-in one lacks.
    pub font_file: Option<String>,
}
