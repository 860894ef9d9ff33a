/** Splits audio into chunks for a transcriber, and joins the chunks' transcripts again. */
import type { Word } from './recording.ts'
import { SAMPLES_PER_MS } from './audio-format.ts'

const FRAME_MS = 20
/** A silence over this long splits the audio, so each phrase has a time even if the transcriber gives no timestamps. */
const PAUSE_MS = 600
const SHORTEST_SPEECH_MS = 120
const MARGIN_MS = 280
/** Whisper handles at most 30 seconds at once. Longer speech with no pause is split into overlapping chunks. */
const LONGEST_MS = 25_000
const OVERLAP_MS = 4000
/** The loudness, out of 32,767, below which audio always counts as silence. */
const QUIETEST_SPEECH = 120

export type Span = { start: number; end: number }

export function loudnessOf(samples: Int16Array): number[] {
  const size = FRAME_MS * SAMPLES_PER_MS
  return Array.from({ length: Math.floor(samples.length / size) }, (_, frame) => {
    let sum = 0
    for (let at = frame * size; at < (frame + 1) * size; at += 1) sum += (samples[at] ?? 0) ** 2
    return Math.sqrt(sum / size)
  })
}

/** Finds the spans clearly louder than the background noise. Pure silence, as after a page reload, is not noise. */
function speechIn(loudness: number[]): Span[] {
  const levels = loudness.filter((it) => it > 0).toSorted((a, b) => a - b)
  const level = (share: number): number => levels[Math.floor(levels.length * share)] ?? 0
  const threshold = Math.max(QUIETEST_SPEECH, Math.min(level(0.1) * 2.5, level(0.995) / 4))
  const spans: (Span & { loudMs: number })[] = []
  for (const [frame, value] of loudness.entries()) {
    if (value < threshold) continue
    const [start, last] = [frame * FRAME_MS, spans.at(-1)]
    if (last && start - last.end < PAUSE_MS)
      Object.assign(last, { end: start + FRAME_MS, loudMs: last.loudMs + FRAME_MS })
    else spans.push({ start, end: start + FRAME_MS, loudMs: FRAME_MS })
  }
  return spans.filter(({ loudMs }) => loudMs >= SHORTEST_SPEECH_MS)
}

export function chunksOf(loudness: number[]): Span[] {
  return speechIn(loudness).flatMap((speech) => {
    const start = Math.max(0, speech.start - MARGIN_MS)
    const end = Math.min(loudness.length * FRAME_MS, speech.end + MARGIN_MS)
    const count = Math.max(1, Math.ceil((end - start - OVERLAP_MS) / (LONGEST_MS - OVERLAP_MS)))
    const step = Math.round((end - start - OVERLAP_MS) / count)
    return Array.from({ length: count }, (_, index) => ({
      start: start + index * step,
      end: index === count - 1 ? end : start + (index + 1) * step + OVERLAP_MS,
    }))
  })
}

/** A transcriber's result for one chunk of audio. Times are in milliseconds from the chunk's start. */
export type Transcript = { text: string; times: Span[] }

/** Matches a transcriber's labels for non-speech, such as `[BLANK_AUDIO]`. */
const NO_SPEECH = /\[[^\]]*\]|^\s*[(*][^)*]*[)*]\s*$/g

/** Splits a transcript's punctuated text into timed words, spread evenly if the transcriber did not time each. */
export function wordsOf({ text, times }: Transcript, chunk: Span): Word[] {
  const words = text.replace(NO_SPEECH, ' ').match(/\S+/g) ?? []
  const from = times[0]?.start ?? MARGIN_MS
  const each =
    Math.max(0, (times.at(-1)?.end ?? chunk.end - chunk.start - MARGIN_MS) - from) / words.length
  return words.map((word, index) => {
    const own = (times.length === words.length && times[index]) || {
      start: from + index * each,
      end: from + (index + 1) * each,
    }
    return {
      text: word,
      start: Math.round(chunk.start + own.start),
      end: Math.round(chunk.start + own.end),
    }
  })
}

const normalizeWord = (word: Word | undefined): string | undefined =>
  word?.text.toLowerCase().replace(/[^\p{L}\d]/gu, '')

/**
 * Joins the words of two overlapping audio chunks. The seam is the middle of the longest run of words that both have at
 * about the same time, because a word at a chunk's edge may be cut off.
 */
export function joinWords(before: Word[], after: Word[], overlap: Span): Word[] {
  const overlapMs = overlap.end - overlap.start
  if (overlapMs <= 0) return [...before, ...after]
  let best = { score: 0, left: 0, right: 0 }
  const [earliest, latest] = [overlap.start - overlapMs / 2, overlap.end + overlapMs / 2]
  for (let left = before.length - 1; (before[left]?.end ?? -Infinity) > earliest; left -= 1) {
    for (let right = 0; (after[right]?.start ?? Infinity) < latest; right += 1) {
      let length = 0
      while (
        before[left + length] &&
        normalizeWord(before[left + length]) === normalizeWord(after[right + length])
      )
        length += 1
      const apart = Math.abs((before[left]?.start ?? 0) - (after[right]?.start ?? 0))
      const [score, half] = [length - (apart * 4) / overlapMs, Math.floor(length / 2)]
      if (length > 0 && score > best.score) best = { score, left: left + half, right: right + half }
    }
  }
  if (best.score > 0) return [...before.slice(0, best.left), ...after.slice(best.right)]
  const isEarly = ({ start, end }: Word): boolean => start + end < overlap.start + overlap.end
  return [...before.filter(isEarly), ...after.filter((it) => !isEarly(it))]
}
