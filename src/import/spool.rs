//! A file's rows, kept on disk, so that those with one key come together wherever they stood.

use std::{
    fs::File,
    hash::{DefaultHasher, Hash, Hasher},
    io::{BufReader, BufWriter, Read, Seek, Write},
};

use super::{MOST_ROWS, table::Line};
use crate::{error::Result, limits, refusal::Refusal};

const BETWEEN_CELLS: &str = "\u{1f}";

/// Stands for a key in memory. It is never stored.
pub fn fingerprint(key: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    key.hash(&mut hasher);
    hasher.finish()
}

struct Place {
    offset: u64,
    length: u32,
    line: u32,
    key: Option<std::num::NonZeroU64>,
}

pub struct Filling {
    file: BufWriter<File>,
    places: Vec<Place>,
    length: u64,
}

impl Filling {
    pub fn new() -> Result<Self> {
        Ok(Self { file: BufWriter::new(tempfile::tempfile()?), places: Vec::new(), length: 0 })
    }

    pub fn push(&mut self, mut line: Line, key: Option<u64>) -> Result<()> {
        if self.places.len() == MOST_ROWS {
            return Err(Refusal::invalid("file", "The file has too many rows: the limit is 5,000,000.").into());
        }
        // Another control character, so that the cell is still refused for having one.
        for cell in line.cells.iter_mut().filter(|cell| cell.as_bytes().contains(&0x1f)) {
            *cell = cell.replace(BETWEEN_CELLS, "\u{1e}");
        }
        let text = line.cells.join(BETWEEN_CELLS);
        self.file.write_all(text.as_bytes())?;
        let key = key.and_then(std::num::NonZeroU64::new);
        self.places.push(Place { offset: self.length, length: text.len() as u32, line: line.number, key });
        self.length += text.len() as u64;
        Ok(())
    }

    pub fn finish(self) -> Result<Spool> {
        let mut file = self.file.into_inner().map_err(|error| error.into_error())?;
        file.rewind()?;
        let keyed = self.places.iter().zip(0..).filter_map(|(place, row)| Some((place.key?.get(), row)));
        let mut by_key: Vec<(u64, u32)> = keyed.collect();
        by_key.sort_unstable();
        Ok(Spool { file: BufReader::new(file), position: 0, places: self.places, by_key })
    }
}

pub struct Spool {
    file: BufReader<File>,
    position: u64,
    places: Vec<Place>,
    by_key: Vec<(u64, u32)>,
}

impl Spool {
    pub fn rows(&self) -> usize {
        self.places.len()
    }

    fn rows_with(&self, key: u64) -> impl Iterator<Item = usize> {
        let first = self.by_key.partition_point(|&(other, _)| other < key);
        self.by_key[first..].iter().take_while(move |(other, _)| *other == key).map(|&(_, row)| row as usize)
    }

    /// The first rows with this key.
    pub fn find(&mut self, key: u64, most: usize) -> Result<Vec<Line>> {
        let rows: Vec<usize> = self.rows_with(key).take(most).collect();
        rows.into_iter().map(|row| self.read(row)).collect()
    }

    /// The rows that share this one's key if it is the first of them, and else none. Where they are more than any
    /// subscription has, each comes alone, with `false`.
    pub fn group_at(&mut self, row: usize) -> Result<(Vec<Line>, bool)> {
        let Some(key) = self.places[row].key.map(u64::from) else { return Ok((vec![self.read(row)?], true)) };
        let first = self.by_key.partition_point(|&(other, _)| other < key);
        if self.by_key.get(first + limits::LINES_EVER).is_some_and(|&(other, _)| other == key) {
            return Ok((vec![self.read(row)?], false));
        }
        let is_first = self.by_key[first].1 as usize == row;
        Ok((self.find(key, if is_first { limits::LINES_EVER } else { 0 })?, true))
    }

    fn read(&mut self, row: usize) -> Result<Line> {
        let Place { offset, length, line, .. } = self.places[row];
        self.file.seek_relative(offset as i64 - self.position as i64)?;
        let mut bytes = vec![0; length as usize];
        self.file.read_exact(&mut bytes)?;
        self.position = offset + u64::from(length);
        Ok(Line { number: line, cells: String::from_utf8_lossy(&bytes).split('\u{1f}').map(str::to_owned).collect() })
    }
}
