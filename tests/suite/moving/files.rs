//! One book, saved as people really save it.

use std::io::{Cursor, Write};

use zip::{ZipWriter, write::SimpleFileOptions};

use super::Shop;

const CLEAN: &str = "\
external_id,customer,customer_name,offer,quantity,unit_price,status,start_date,billed_until
a,gg,\"Grünhalde, Gärten\",annual,2,1200.50,pending_cancel,2026-04-03,2027-04-03
b,pike,Pike,basic,1,1200,active,2026-10-31,2027-03-31
";

fn workbook(parts: &[(&str, &[u8])]) -> Vec<u8> {
    let namespace = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let link = |kind, to| {
        format!(r#"<Relationships><Relationship Id="rId1" Type="{namespace}/{kind}" Target="{to}"/></Relationships>"#)
    };
    let sheets = format!(
        r#"<workbook xmlns:r="{namespace}"><sheets><sheet name="Book" sheetId="1" r:id="rId1"/></sheets></workbook>"#
    );
    let (root, links) = (link("officeDocument", "xl/workbook.xml"), link("worksheet", "worksheets/sheet1.xml"));
    let styles = r#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>"#;
    let frame = [
        ("_rels/.rels", root.as_str()),
        ("xl/workbook.xml", &sheets),
        ("xl/_rels/workbook.xml.rels", &links),
        ("xl/styles.xml", styles),
    ];
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in frame.map(|(name, text)| (name, text.as_bytes())).iter().chain(parts) {
        zip.start_file(*name, SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn as_xlsx() -> Vec<u8> {
    let cell = |text: &str| match (text.parse::<chrono::NaiveDate>(), text.parse::<f64>()) {
        (Ok(day), _) => {
            format!(r#"<c s="1"><v>{}</v></c>"#, (day - "1899-12-30".parse::<chrono::NaiveDate>().unwrap()).num_days())
        }
        // As a sum in a sheet leaves it.
        (_, Ok(number)) => format!("<c><v>{}</v></c>", number.next_up()),
        _ => format!(r#"<c t="inlineStr"><is><t>{text}</t></is></c>"#),
    };
    let mut records = csv::ReaderBuilder::new().has_headers(false).from_reader(CLEAN.as_bytes());
    let rows = records
        .records()
        .zip(1..)
        .map(|(row, at)| format!(r#"<row r="{at}">{}</row>"#, row.unwrap().iter().map(cell).collect::<String>()));
    let sheet = format!("<worksheet><sheetData>{}</sheetData></worksheet>", rows.collect::<String>());
    workbook(&[("xl/worksheets/sheet1.xml", sheet.as_bytes())])
}

#[test]
fn every_way_of_saving_gives_the_same_result() {
    let shop = Shop::new();
    let german = "External ID;CUSTOMER;Customer Name;Offer;Quantity;Unit Price;Status;Start Date;Billed Until\r\n\
                  a;gg;Grünhalde, Gärten;Annual;2;1.200,50 €;Pending Cancel;03.04.2026;03.04.27\r\n\
                  b;pike;Pike;BASIC;1,0;€ 1.200; Active ;31.10.2026;31. März 2027\r\n;;;;;;;;\r\n";
    let american = CLEAN
        .replace("2026-04-03", "4/3/2026")
        .replace("2026-10-31", "10/31/2026 9:30 PM")
        .replace("2027-04-03", "4/3/27");
    let tabs = german.replace(';', "\t");
    let variants: [(&str, Vec<u8>); 10] = [
        ("a byte-order mark", format!("\u{feff}{CLEAN}").into()),
        ("old Mac line ends", CLEAN.replace('\n', "\r").into()),
        ("spaces after commas", CLEAN.replace(',', ", ").replace(",  ", ", ").into()),
        ("German", german.into()),
        ("a code page", encoding_rs::WINDOWS_1252.encode(german).0.into()),
        ("UTF-16", format!("\u{feff}{tabs}").encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("UTF-16 with no mark", tabs.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("American", american.replace("1200.50", "\"1,200.50\"").into()),
        ("Excel's numbers", CLEAN.replace("2026-04-03", "46115").replace("1200.50", "1.2005E+3").into()),
        ("xlsx", as_xlsx()),
    ];
    let clean = shop.imported(CLEAN, &["--dry-run"]);
    assert!(clean.contains("2 × annual at 1200.50 EUR per year, ends 2027-04-03"), "{clean}");
    for (name, bytes) in &variants {
        assert_eq!(shop.imported(bytes, &["--dry-run"]), clean, "{name}");
    }
    let titled =
        shop.imported(format!("Our subscribers; March\r\n\r\n{}", CLEAN.replace("\nb,", "\n\n \nb,")), &["--dry-run"]);
    assert_eq!(titled, clean.replace("line 3", "line 7").replace("line 2", "line 4"));
    shop.imported(&variants[4].1, &[]);
    assert_eq!(shop.api.get("/customers/gg").ok()["name"], "Grünhalde, Gärten");
}

#[test]
fn a_file_that_cannot_be_read_for_sure_is_refused_whole() {
    let shop = Shop::new();
    let book = |rows: &str| format!("customer,offer,start_date\n{rows}").into_bytes();
    let mut bomb = workbook(&[("xl/worksheets/sheet1.xml", b"<worksheet/>")]);
    let directory = bomb.windows(4).rposition(|bytes| bytes == b"PK\x01\x02").unwrap();
    bomb[directory + 24..directory + 28].copy_from_slice(&3_000_000_000_u32.to_le_bytes());
    for (bytes, cause) in [
        (
            book("a,basic,01/02/2027"),
            "“01/02/2027” in line 2, column “start_date”, could have the day or the month first",
        ),
        (book("a,basic,13/01/2027\nb,basic,01/13/2027\nc,basic,01/02/2027"), "dates of both kinds"),
        (book("a,\"basic,2027-01-01\nb,basic,2027-01-01"), "Line 2 opens a quote that is never closed"),
        (book(&"x".repeat(2 << 20)), "longer than the limit of 1 MiB"),
        (
            [book("ää,basic,2027-01-01\n"), b"\xe4,basic,2027-01-01".into()].concat(),
            "line 3 has a letter in another encoding",
        ),
        (book(""), "a header, but no rows"),
        (b"who,what,when\na,basic,2027-01-01".into(), "--map COLUMN=customer"),
        (Vec::new(), "empty"),
        (bomb, "The workbook is too large"),
        (workbook(&[("xl/worksheets/sheet1.xml", &vec![b' '; 2 << 20])]), "The workbook is too large"),
    ] {
        let ran = shop.import(bytes, &[]);
        assert!(!ran.ok && ran.err.contains(cause), "{cause}: {ran:?}");
    }
    assert_eq!(shop.subscriptions().len(), 0);
    shop.imported(
        "who,what,when\na,basic,01/02/2027",
        &["--map", "who=customer", "--map", "what=offer", "--map", "when=start_date", "--date-order", "mdy"],
    );
    assert_eq!(shop.find("a")["start_date"], "2027-01-02");
}
