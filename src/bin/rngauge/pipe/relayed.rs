//! Reading on a thread of its own, which works on any system, at the price of two more copies.

use std::io::{self, Cursor, ErrorKind, Read};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

/// The most bytes in one block, and the most blocks that are read ahead.
const BLOCK: usize = 1 << 16;
const BLOCKS_AHEAD: usize = 16;

pub(crate) struct Pipe {
    blocks: Receiver<io::Result<Vec<u8>>>,
    current: Cursor<Vec<u8>>,
}

impl Pipe {
    pub(crate) fn new(mut input: impl Read + Send + 'static) -> io::Result<Self> {
        let (sender, blocks) = mpsc::sync_channel(BLOCKS_AHEAD);
        std::thread::Builder::new().spawn(move || {
            let mut buffer = vec![0; BLOCK];
            loop {
                let block = match input.read(&mut buffer) {
                    Ok(0) => break,
                    Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                    read => read.map(|count| buffer[..count].to_vec()),
                };
                if sender.send(block).is_err() {
                    break;
                }
            }
        })?;
        Ok(Self { blocks, current: Cursor::default() })
    }

    /// A read, or `None` if nothing came within so many milliseconds.
    pub(crate) fn read_within(
        &mut self,
        buffer: &mut [u8],
        millis: u8,
    ) -> Option<io::Result<usize>> {
        if self.current.position() == self.current.get_ref().len() as u64 {
            match self.blocks.recv_timeout(Duration::from_millis(millis.into())) {
                Ok(Ok(block)) => self.current = Cursor::new(block),
                Ok(Err(error)) => return Some(Err(error)),
                Err(RecvTimeoutError::Disconnected) => return Some(Ok(0)),
                Err(RecvTimeoutError::Timeout) => return None,
            }
        }
        Some(self.current.read(buffer))
    }
}

#[test]
fn gives_up_on_a_stalled_writer_and_loses_nothing() {
    let (reader, mut writer) = io::pipe().unwrap();
    let (mut pipe, mut buffer) = (Pipe::new(reader).unwrap(), [0; 3]);
    assert!(pipe.read_within(&mut buffer, 1).is_none());
    io::Write::write_all(&mut writer, b"abcde").unwrap();
    drop(writer);
    let mut all: Vec<u8> = Vec::new();
    loop {
        match pipe.read_within(&mut buffer, 50).map(Result::unwrap) {
            Some(0) => break assert_eq!(all, b"abcde"),
            count => all.extend(&buffer[..count.unwrap_or(0)]),
        }
    }
}
