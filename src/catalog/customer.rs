use crate::{ids::CustomerId, money::Percent};

#[derive(Clone, Debug, PartialEq)]
pub struct Customer {
    pub id: CustomerId,
    pub code: String,
    pub name: String,
    /// With none, the customer is sent nothing.
    pub email: Option<String>,
    pub tax_rate: Percent,
    pub billing_address: Option<String>,
    pub tax_id: Option<String>,
    /// Printed on invoices, such as "Reverse charge".
    pub tax_note: Option<String>,
}
