//! The names that other systems, and people, give to their columns. They are compared by [`super::cells::key`].

use super::{
    Field::{self, *},
    cells::key,
};
use crate::words::words;

words! {
    #[schema(as = ImportFormat)]
    Format { Tenure, Stripe, Chargebee, Recurly, Woocommerce, Other }
}

/// The best name of each field comes first.
type Names = &'static [(Field, &'static str)];

const STRIPE: Names = &[
    (ExternalId, "id"),
    (Customer, "customerid"),
    (CustomerName, "customername customerdescription"),
    (CustomerEmail, "customeremail"),
    (Offer, "plan price priceid"),
    (OfferName, "product"),
    (Quantity, "quantity"),
    (Currency, "currency"),
    (Interval, "interval"),
    (IntervalCount, "intervalcount"),
    (Amount, "amount"),
    (Status, "status"),
    (StartDate, "startdateutc startdate startutc createdutc created"),
    (PeriodStart, "currentperiodstartutc currentperiodstart"),
    (BilledUntil, "currentperiodendutc currentperiodend"),
    (TrialEnd, "trialendutc trialend"),
    (Campaign, "coupon"),
    (CancelAtPeriodEnd, "cancelatperiodend"),
    (CancelOn, "cancelatutc cancelat"),
    (EndedOn, "endedatutc endedat"),
    (PaymentMethod, "collectionmethod billing"),
    (Token, "token defaultpaymentmethod"),
];

const CHARGEBEE: Names = &[
    (ExternalId, "subscriptionsid"),
    (Customer, "customersid subscriptionscustomerid"),
    (CustomerName, "customerscompany"),
    (CustomerFirstName, "customersfirstname"),
    (CustomerLastName, "customerslastname"),
    (CustomerEmail, "customersemail"),
    (CustomerTaxId, "customersvatnumber"),
    (Offer, "subscriptionsplanid"),
    (Quantity, "subscriptionsplanquantity"),
    (UnitPrice, "subscriptionsplanunitprice"),
    (Currency, "subscriptionscurrency subscriptionscurrencycode"),
    (Interval, "subscriptionsbillingperiodunit"),
    (IntervalCount, "subscriptionsbillingperiod"),
    (Status, "subscriptionsstatus"),
    (StartDate, "subscriptionsstartedat subscriptionsstartdate subscriptionsactivatedat subscriptionscreatedat"),
    (TrialEnd, "subscriptionstrialend"),
    (PeriodStart, "subscriptionscurrenttermstart"),
    (BilledUntil, "subscriptionscurrenttermend"),
    (NextPayment, "subscriptionsnextbillingat"),
    (PeriodsLeft, "subscriptionsremainingbillingcycles"),
    (EndedOn, "subscriptionscancelledat"),
    (PauseOn, "subscriptionspausedate"),
    (ResumeOn, "subscriptionsresumedate"),
    (PoNumber, "subscriptionsponumber"),
    (PaymentMethod, "subscriptionsautocollection customersautocollection"),
    (Token, "token"),
];

const RECURLY: Names = &[
    (ExternalId, "uuid"),
    (Customer, "accountcode"),
    (CustomerEmail, "email"),
    (Offer, "plancode"),
    (OfferName, "planname"),
    (Status, "state"),
    (Renewal, "autorenew"),
    (Currency, "currency"),
    (Quantity, "quantity"),
    (UnitPrice, "unitamount"),
    (Total, "totalrecurringamount"),
    (PeriodStart, "currentperiodstartedat"),
    (BilledUntil, "currentperiodendsat"),
    (TrialEnd, "trialendsat"),
    (PeriodsLeft, "remainingbillingcycles"),
    (StartDate, "activatedat"),
    (EndedOn, "expiresat"),
    (PauseOn, "pausedat"),
    (NetDays, "netterms"),
    (PoNumber, "ponumber"),
    (PaymentMethod, "collectionmethod"),
    (Token, "token"),
];

const WOOCOMMERCE: Names = &[
    (ExternalId, "subscriptionid"),
    (Status, "subscriptionstatus"),
    (Customer, "customerid"),
    (CustomerName, "billingcompany"),
    (CustomerFirstName, "billingfirstname"),
    (CustomerLastName, "billinglastname"),
    (CustomerEmail, "billingemail customeremail"),
    (StartDate, "startdate"),
    (TrialEnd, "trialenddate"),
    (NextPayment, "nextpaymentdate"),
    (EndDate, "enddate"),
    (Interval, "billingperiod"),
    (IntervalCount, "billinginterval"),
    (Currency, "ordercurrency"),
    (PaymentMethod, "paymentmethod"),
    (OrderItems, "orderitems"),
    (Token, "token"),
];

/// Tried after Tenure's own names.
const USUAL: Names = &[
    (ExternalId, "subscriptionid subid subscriptionnumber subscriptionno contractid contractnumber id"),
    (
        Customer,
        "customerid customercode customernumber customerno accountid accountcode accountnumber clientid \
                memberid membernumber client account member subscriber kundennummer kunde",
    ),
    (CustomerName, "company companyname clientname accountname organisation organization fullname name firma"),
    (CustomerFirstName, "firstname givenname vorname"),
    (CustomerLastName, "lastname surname familyname nachname"),
    (CustomerEmail, "email emailaddress billingemail contactemail mail"),
    (CustomerTaxRate, "taxrate vatrate"),
    (CustomerTaxId, "taxid vatid vatnumber"),
    (CustomerAddress, "billingaddress address"),
    (Offer, "plan planid plancode offercode package tariff tarif membership planname subscriptiontype product"),
    (Quantity, "qty seats units licenses licences menge anzahl"),
    (UnitPrice, "unitamount priceperunit priceperseat priceeach"),
    (Amount, "price fee rate preis"),
    (Status, "state subscriptionstatus"),
    (
        StartDate,
        "start started startedat startedon starts subscriptionstart since membersince signupdate joined \
                 activatedat begin beginn startdatum created createdat",
    ),
    (BilledUntil, "currentperiodend periodend"),
    (
        NextPayment,
        "nextbillingdate nextbilling nextbilldate nextbill nextpaymentdate nextinvoicedate nextinvoice \
                   nextcharge nextchargedate nextrenewal renewaldate renewson paiduntil",
    ),
    (PeriodStart, "currentperiodstart"),
    (TrialEnd, "trialends trialenddate trialendsat trialuntil"),
    (EndDate, "end ends expires expiry expirydate expirationdate contractend termend"),
    (EndedOn, "ended endedat"),
    (CancelOn, "cancelat canceldate cancellationdate"),
    (Interval, "billingperiod billinginterval billingcycle billingfrequency frequency"),
    (Renewal, "autorenew autorenewal"),
    (PaymentMethod, "payment paymenttype paysby paidby"),
    (Token, "cardtoken paymenttoken"),
    (Campaign, "coupon couponcode"),
    (PoNumber, "po purchaseorder"),
];

impl Format {
    pub fn of(keys: &[String]) -> Self {
        let has = |names: &str| names.split(' ').all(|name| keys.iter().any(|key| key == name));
        if has("offer startdate") {
            Self::Tenure
        } else if has("subscriptionsid") || has("subscriptionsplanid") {
            Self::Chargebee
        } else if has("uuid accountcode plancode") {
            Self::Recurly
        } else if has("subscriptionstatus orderitems") {
            Self::Woocommerce
        } else if has("id currentperiodendutc") || has("id customerid currentperiodend cancelatperiodend") {
            Self::Stripe
        } else {
            Self::Other
        }
    }

    pub fn is_another_system(self) -> bool {
        !matches!(self, Self::Tenure | Self::Other)
    }

    /// What follows "Read as".
    pub fn phrase(self) -> String {
        match self {
            Self::Tenure => "Tenure's own columns".to_owned(),
            Self::Other => "a table of subscriptions".to_owned(),
            Self::Woocommerce => "an export from WooCommerce".to_owned(),
            system => format!("an export from {}", system.label()),
        }
    }

    /// Each name with its field, the surest first.
    pub(super) fn guesses(self) -> impl Iterator<Item = (String, Field)> {
        let (names, has_own) = match self {
            Self::Stripe => (STRIPE, false),
            Self::Chargebee => (CHARGEBEE, false),
            Self::Recurly => (RECURLY, false),
            Self::Woocommerce => (WOOCOMMERCE, false),
            Self::Tenure | Self::Other => (USUAL, true),
        };
        // In someone's own table, these words mean other things than they do here.
        let is_misleading = move |field: Field| self == Self::Other && matches!(field, Name | Product | Total | Renews);
        let own = Field::ALL.iter().filter(move |_| has_own).map(|&field| (key(field.as_str()), field));
        let theirs =
            names.iter().flat_map(|&(field, names)| names.split(' ').map(move |name| (name.to_owned(), field)));
        let last = own.clone().filter(|(_, field)| *field == Product);
        own.filter(move |(_, field)| !is_misleading(*field)).chain(theirs).chain(last)
    }
}

/// How many of a row's cells name a column.
pub fn recognised(cells: &[String]) -> usize {
    let keys: Vec<String> = cells.iter().map(|cell| key(cell)).collect();
    let names: Vec<String> = Format::of(&keys).guesses().map(|(name, _)| name).collect();
    keys.iter().filter(|key| names.contains(key)).count()
}
