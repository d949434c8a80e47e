//! Sentences from standard input, one a line, answered on all cores and printed in order.
//!
//! One thread reads. For each line it queues a job for the workers, and a receipt for the printer.
//! The queue of receipts is bounded, so the reader is never far ahead of what has been printed.

use super::answer::{Answer, Answerer};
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
/// Terms are written as JSON by recursion, up to the depth limit.
const WORKER_STACK: usize = 8 << 20;

type Job = (Result<String, String>, SyncSender<Answer>);
/// Where the answer will arrive, and how far into the input its line ended.
type Receipt = io::Result<(Receiver<Answer>, u64)>;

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
    while let Some((line, reply)) = next() {
        let answer = match line {
            Ok(sentence) => answerer.answer(&sentence),
            Err(reason) => answerer.unreadable(&reason),
        };
        reply.send(answer).ok();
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
        let answer = receive(&receipt, &mut out)?;
        let answer = answer.ok_or_else(|| Failure::Said(format!("line {number} got no answer")))?;
        let text = answer.output_or_placeholder();
        if shares_screen || answer.remark.is_some() {
            progress.suspend(|| {
                write!(out, "{text}{separator}")?;
                out.flush()?;
                if let Some(remark) = &answer.remark {
                    complain(&format!("line {number}: {remark}"));
                }
                io::Result::Ok(())
            })?;
        } else {
            write!(out, "{text}{separator}")?;
        }
        worst = worst.max(answer.status);
        if !progress.is_hidden() {
            progress.set_position(end);
            progress.set_message(number.to_string());
        }
    }
    out.flush()?;
    Ok(worst)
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
