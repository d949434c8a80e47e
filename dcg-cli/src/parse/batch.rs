//! Sentences from standard input, one a line, answered on all cores and printed in order.
//!
//! One thread reads. For each line it queues a job for the workers, and a receipt for the printer.
//! The queue of receipts is bounded, so the reader is never far ahead of what has been printed.
//! A long answer goes to the printer in pieces, and its worker waits until they are taken.

use super::answer::{Answerer, Sentence, Verdict};
use super::lines::{Line, Lines};
use crate::status::{Failure, Status, complain};
use indicatif::{ProgressBar, ProgressStyle};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::mpsc::{self, Receiver, Sender, SyncSender};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

/// Enough to keep the other cores busy behind one slow sentence.
const LINES_AHEAD_PER_CORE: usize = 32;
/// The compiler recurses on a sentence of terms, up to its limit on nesting.
const WORKER_STACK: usize = 8 << 20;
const PIECE_BYTES: usize = 64 << 10;

type Job = (Result<String, String>, SyncSender<Piece>);
/// Where the answer will arrive, and how far into the input its line ended.
type Receipt = io::Result<(Receiver<Piece>, u64)>;
/// Some of an answer's text. The last piece has the verdict.
type Piece = (Vec<u8>, Option<io::Result<Verdict>>);

struct Pieces {
    unsent: Vec<u8>,
    printer: SyncSender<Piece>,
}

impl Write for Pieces {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.unsent.len() == PIECE_BYTES {
            self.flush()?;
        }
        let taken = bytes.len().min(PIECE_BYTES - self.unsent.len());
        self.unsent.extend_from_slice(&bytes[..taken]);
        Ok(taken)
    }

    fn flush(&mut self) -> io::Result<()> {
        let sent = self.printer.send((std::mem::take(&mut self.unsent), None));
        sent.map_err(|_| io::ErrorKind::BrokenPipe.into())
    }
}

/// The threads are not joined: after a closed pipe, the reader may be waiting for input.
pub fn run(answerer: Answerer) -> Result<Status, Failure> {
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let (jobs, queue) = mpsc::channel::<Job>();
    let shared = Arc::new((answerer, Mutex::new(queue)));
    for _ in 0..cores {
        let shared = Arc::clone(&shared);
        let worker = thread::Builder::new().stack_size(WORKER_STACK);
        worker.spawn(move || work(&shared.0, &shared.1))?;
    }
    let (receipts, in_order) = mpsc::sync_channel(cores * LINES_AHEAD_PER_CORE);
    let progress = progress_bar();
    let of_reader = progress.clone();
    thread::Builder::new().spawn(move || {
        if let Err(error) = read(&jobs, &receipts, &of_reader) {
            receipts.send(Err(error)).ok();
        }
    })?;
    let status = print(&in_order, shared.0.separator(), &progress);
    progress.finish_and_clear();
    status
}

fn read(
    jobs: &Sender<Job>,
    receipts: &SyncSender<Receipt>,
    progress: &ProgressBar,
) -> io::Result<()> {
    let mut lines = Lines::new(io::stdin().lock())?;
    let mut length = 0;
    while let Some(Line { text, end }) = lines.next_line()? {
        let (answer, receipt) = mpsc::sync_channel(1);
        if jobs.send((text, answer)).is_err() || receipts.send(Ok((receipt, end))).is_err() {
            break;
        }
        length = end;
    }
    show_length(progress, length);
    Ok(())
}

fn work(answerer: &Answerer, queue: &Mutex<Receiver<Job>>) {
    let next = || queue.lock().ok()?.recv().ok();
    while let Some((line, printer)) = next() {
        let sentence = match &line {
            Ok(text) => Sentence::Text(text),
            Err(reason) => Sentence::Unreadable(reason),
        };
        let unsent = Vec::new();
        let mut out = Pieces { unsent, printer };
        let verdict = answerer.answer(sentence, &mut out);
        out.printer.send((out.unsent, Some(verdict))).ok();
    }
}

fn print(
    receipts: &Receiver<Receipt>,
    separator: &str,
    progress: &ProgressBar,
) -> Result<Status, Failure> {
    let mut out = BufWriter::new(io::stdout().lock());
    let shares_screen = io::stdout().is_terminal();
    let (mut worst, mut number) = (Status::Success, 0_u64);
    while let Some(receipt) = receive(receipts, &mut out)? {
        let (receipt, end) = receipt?;
        number += 1;
        let status = loop {
            let piece = receive(&receipt, &mut out)?;
            let (mut text, verdict) =
                piece.ok_or_else(|| Failure::Said(format!("line {number} got no answer")))?;
            let verdict = verdict.transpose()?;
            if let Some(verdict) = &verdict {
                text.extend(placeholder(verdict).bytes().chain(separator.bytes()));
            }
            let remark = verdict.as_ref().and_then(|last| last.remark.as_ref());
            if shares_screen || remark.is_some() {
                progress.suspend(|| {
                    out.write_all(&text)?;
                    out.flush()?;
                    remark.inspect(|remark| complain(&format!("line {number}: {remark}")));
                    io::Result::Ok(())
                })?;
            } else {
                out.write_all(&text)?;
            }
            if let Some(verdict) = verdict {
                break verdict.status;
            }
        };
        worst = worst.max(status);
        if !progress.is_hidden() {
            progress.set_position(end);
            progress.set_message(number.to_string());
        }
    }
    out.flush()?;
    Ok(worst)
}

/// Every line gets an answer, so that the answers stay in step with the lines.
fn placeholder(verdict: &Verdict) -> &'static str {
    match verdict.status {
        _ if !verdict.is_silent => "",
        Status::NoParse => "no parse\n",
        Status::Success | Status::Error => "error\n",
    }
}

/// Flushes before it waits, so that a program at the other end of both pipes gets its answer.
fn receive<T>(channel: &Receiver<T>, out: &mut impl Write) -> io::Result<Option<T>> {
    if let Ok(value) = channel.try_recv() {
        return Ok(Some(value));
    }
    out.flush()?;
    Ok(channel.recv().ok())
}

/// A spinner until the length of the input is known. It is hidden unless on a terminal.
fn progress_bar() -> ProgressBar {
    let progress = ProgressBar::no_length().with_message("0");
    progress.set_style(style("{spinner} {msg} sentences, {elapsed}"));
    if let Ok(input) = std::fs::metadata("/dev/stdin")
        && input.is_file()
    {
        show_length(&progress, input.len());
    }
    if !progress.is_hidden() {
        progress.enable_steady_tick(Duration::from_millis(100));
    }
    progress
}

fn show_length(progress: &ProgressBar, bytes: u64) {
    progress.set_length(bytes);
    progress.set_style(style("{wide_bar} {percent}%, {msg} sentences, {elapsed}"));
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).expect("the template is well formed")
}
