/** Drafts notes from a recording of the user talking and clicking, by matching the spoken phrases to the clicks. */
import type { StoredRecording, Proposal, Word } from './recording.ts'

const PAUSE_MS = 600
/** The longest time between a pointing word such as "this" and the click that it refers to. */
const POINTING_MS = 3000
/** For a phrase with no pointing word such as "this": how long after or before the phrase its click may be. */
const AFTER_MS = 1000
const BEFORE_MS = 10_000

const POINTING_WORD =
  /^(this|that|these|those|here|there|ce|cet|cette|ces|ça|ceci|cela|celui|celle|ici|là)(?!\p{L})/iu
const CONJUNCTION = /^(and|but|also|then|et|mais|puis)$/i

type Click = { number: number; at: number }
type Phrase = { words: Word[]; click: Click | undefined }

function sentencesOf(words: Word[]): Word[][] {
  const sentences: Word[][] = []
  for (const [index, word] of words.entries()) {
    const last = words[index - 1]
    if (!last || word.start - last.end >= PAUSE_MS || /[.!?。]$/.test(last.text)) sentences.push([])
    sentences.at(-1)?.push(word)
  }
  return sentences
}

function pointedAt({ text, start }: Word, clicks: Click[]): Click | undefined {
  if (!POINTING_WORD.test(text)) return undefined
  const away = ({ at }: Click): number => Math.abs(at - start)
  return clicks.filter((it) => away(it) <= POINTING_MS).toSorted((a, b) => away(a) - away(b))[0]
}

function clickedAround(words: Word[], clicks: Click[]): Click | undefined {
  const [start = 0, end = 0] = [words[0]?.start, words.at(-1)?.end]
  const earlier = clicks.findLast(({ at }) => at < start && at >= start - BEFORE_MS)
  const during = clicks.find(({ at }) => at >= start && at <= end)
  const later = clicks.find(({ at }) => at > end && at <= end + AFTER_MS)
  return during ?? (earlier && (!later || start - earlier.at < POINTING_MS) ? earlier : later)
}

/** Splits a sentence such as "this is too small and this too big" into phrases, if each "this" has its own click. */
function phrasesOf(sentence: Word[], clicks: Click[]): Phrase[] {
  const phrases: Phrase[] = [{ words: [], click: undefined }]
  for (const word of sentence) {
    const [click, last = { words: [], click }] = [pointedAt(word, clicks), phrases.at(-1)]
    const isOwn = click && click.at <= (sentence.at(-1)?.end ?? 0)
    const before = last.words.at(-1)?.text ?? ''
    const isAfterBreak = CONJUNCTION.test(before) || before.endsWith(',')
    if (isOwn && last.click && click !== last.click && isAfterBreak) {
      if (CONJUNCTION.test(before)) last.words.pop()
      phrases.push({ words: [word], click })
    } else {
      last.words.push(word)
      last.click ??= click
    }
  }
  return phrases.map(({ words, click }) => ({
    words,
    click: click ?? clickedAround(words, clicks),
  }))
}

const textOf = (words: Word[]): string =>
  words
    .map(({ text }) => text)
    .join(' ')
    .replace(/,$/, '')
    .replace(/^./u, (first) => first.toUpperCase())

/** Drafts a note for each recorded click, with what was said about it, and for each phrase with no click, by time. */
export function proposalsOf({
  kind,
  markers,
  words,
}: Pick<StoredRecording, 'kind' | 'markers' | 'words'>): Proposal[] {
  const phrases =
    kind === 'note'
      ? [{ words: words ?? [], click: markers[0] }]
      : sentencesOf(words ?? []).flatMap((it) => phrasesOf(it, markers))
  const marked = markers.map(({ number, at }) => {
    const spoken = phrases.filter(({ click }) => click?.number === number)
    const note = spoken.map((it) => textOf(it.words)).join(' ')
    return { key: `marker-${number}`, at, marker: number, note }
  })
  const unattached = phrases.flatMap(({ words: [first, ...rest], click }) =>
    first && !click
      ? { key: `at-${first.start}`, at: first.start, marker: null, note: textOf([first, ...rest]) }
      : [],
  )
  return [...marked, ...unattached].toSorted((a, b) => a.at - b.at)
}
