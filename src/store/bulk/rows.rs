use super::Sums;
use crate::{
    error::Result,
    ids::{ChainId, EntryId, RequestId, RequestNumber, SubscriptionNumber},
    lifecycle::RequestState,
    money::{Currency, Money},
    store::{
        Db, parse,
        rows::{self, Record, Row, Sql, record},
        schema::bulk_rows,
    },
    words::words,
};

words! {
    /// The first two are from the preview. A row that was `waiting` stays so: its request says how it ended.
    BulkResult { WillChange, WillWait, Changed, Waiting, Refused }
}

#[derive(Clone, Debug)]
pub struct BulkRow {
    pub number: SubscriptionNumber,
    pub chain: ChainId,
    pub entry: EntryId,
    pub customer: String,
    pub currency: Currency,
    pub result: BulkResult,
    pub detail: Option<String>,
    pub amount: Money,
    pub mrr_change: Money,
    pub mrr_when_asked: Money,
    pub request_number: Option<RequestNumber>,
    /// As it stands now.
    pub request: Option<(RequestId, RequestState)>,
}

fn read(row: &Row) -> Result<BulkRow> {
    Ok(BulkRow {
        number: row.get(bulk_rows::subscription_number)?,
        result: parse(&row.named::<String>("result")?)?,
        detail: row.named::<Option<String>>("failure")?.or(row.named("detail")?),
        amount: row.get(bulk_rows::amount)?,
        mrr_change: row.get(bulk_rows::mrr_change)?,
        mrr_when_asked: row.get(bulk_rows::mrr_when_asked)?,
        request_number: row.get(bulk_rows::request_number)?,
        chain: row.named("chain_id")?,
        entry: row.named("entry_id")?,
        currency: row.named("currency")?,
        customer: row.named("name")?,
        request: row.named::<Option<RequestId>>("request_id")?.zip(row.named("request_state")?),
    })
}

/// In order of number; with any result if `results` is empty.
pub fn rows(
    db: &mut Db,
    run: i64,
    results: &[BulkResult],
    after: Option<SubscriptionNumber>,
    limit: i64,
) -> Result<Vec<BulkRow>> {
    let mut found = Vec::new();
    // A query for each result, so that each reads only its own part of the index.
    for result in results.iter().map(Some).chain(results.is_empty().then_some(None)) {
        let sql = Sql::new(
            "SELECT w.*, s.chain_id, s.id AS entry_id, s.currency, c.name, r.id AS request_id, r.state AS request_state, \
             r.failure FROM bulk_rows w JOIN subscriptions s ON s.number = w.subscription_number \
             JOIN customers c ON c.id = s.customer_id LEFT JOIN requests r ON r.number = w.request_number \
             WHERE w.run_id = ? AND w.subscription_number > ?",
        );
        let sql = sql.bind(&run).bind(&after.unwrap_or_default());
        let sql = sql.push_if("AND w.result = ?", result.map(ToString::to_string).as_ref());
        found.extend(sql.push("ORDER BY w.subscription_number LIMIT ?").bind(&limit).load(db, read)?);
    }
    found.sort_by_key(|row| row.number);
    found.truncate(limit as usize);
    Ok(found)
}

fn records(run: i64, rows: &[BulkRow]) -> Vec<Record> {
    let record = |row: &BulkRow| {
        record!(bulk_rows [run_id: run, subscription_number: row.number] {
            result: row.result.to_string(),
            detail: row.detail,
            amount: row.amount,
            mrr_change: row.mrr_change,
            mrr_when_asked: row.mrr_when_asked,
            request_number: row.request_number,
        })
    };
    rows.iter().map(record).collect()
}

pub fn add_rows(db: &mut Db, run: i64, new: &[BulkRow]) -> Result<()> {
    rows::insert(db, &records(run, new))
}

pub fn set_rows(db: &mut Db, run: i64, before: &[BulkRow], after: &[BulkRow]) -> Result<()> {
    rows::replace(db, &records(run, before), &records(run, after), &["bulk_rows"])
}

/// A run's requests that still wait, in one currency.
#[derive(Clone, Debug)]
pub struct Waiting {
    pub currency: Currency,
    pub requests: i64,
    pub sums: Sums,
}

pub fn waiting(db: &mut Db, run: i64) -> Result<Vec<Waiting>> {
    let sql = Sql::new(
        "SELECT r.currency, COUNT(*) AS requests, CAST(SUM(w.mrr_change) AS BIGINT) AS mrr_change, \
         CAST(SUM(CASE WHEN w.amount > 0 THEN w.amount ELSE 0 END) AS BIGINT) AS charged, \
         CAST(SUM(CASE WHEN w.amount < 0 THEN -w.amount ELSE 0 END) AS BIGINT) AS credited \
         FROM bulk_rows w JOIN requests r ON r.number = w.request_number \
         WHERE w.run_id = ? AND w.result = 'waiting' AND r.state = 'waiting' GROUP BY r.currency ORDER BY r.currency",
    );
    sql.bind(&run).load(db, |row| {
        let (charged, credited, mrr_change) = (row.named("charged")?, row.named("credited")?, row.named("mrr_change")?);
        let sums = Sums { charged, credited, mrr_change };
        Ok(Waiting { currency: row.named("currency")?, requests: row.named("requests")?, sums })
    })
}
