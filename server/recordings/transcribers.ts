import { mkdtemp, rm, writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import * as z from 'zod'
import type { TranscriberConfig } from '../../model/config/transcriber.ts'
import { messageOf, PinloopError } from '../../model/error.ts'
import { splitLines } from '../../model/printing.ts'
import type { Span, Transcript } from '../../model/recording/audio-chunks.ts'
import { oneLine, shorten } from '../../model/text.ts'
import { readSecret } from '../../project/system/secrets.ts'
import { shellEnvironment } from '../../project/system/shell-environment.ts'
import { parseJson } from '../../runner/agents/parse-result.ts'
import { lastLines, runCommand } from '../../project/system/run-command.ts'

type Transcriber = (wav: Buffer) => Promise<Transcript>

const timedWordSchema = z.object({
  word: z.string(),
  start: z.number().optional(),
  end: z.number().optional(),
})
const answerSchema = z.object({
  text: z.string(),
  words: z.array(timedWordSchema).optional(),
  segments: z.array(z.object({ words: z.array(timedWordSchema).optional() })).optional(),
})

function fail(why: string): never {
  throw new PinloopError('not-ready', `The transcriber ${why}`)
}

/**
 * Converts a transcriber's response into text with word timings. OpenAI times whole words. whisper.cpp times tokens,
 * and a token that starts with a space begins a new word.
 */
function toTranscript({ text, words, segments = [] }: z.output<typeof answerSchema>): Transcript {
  const times: Span[] = []
  for (const { word, start, end } of words ?? segments.flatMap((it) => it.words ?? [])) {
    if (start === undefined || end === undefined) continue
    const last = times.at(-1)
    if (last && !words && !word.startsWith(' ')) last.end = end * 1000
    else times.push({ start: start * 1000, end: end * 1000 })
  }
  return { text, times }
}

async function transcribeOverHttp(
  url: string,
  fields: Record<string, string | undefined>,
  wav: Buffer,
  { apiKey, timeoutSeconds }: TranscriberConfig,
): Promise<Transcript> {
  const body = new FormData()
  body.set('file', new Blob([wav], { type: 'audio/wav' }), 'audio.wav')
  for (const [name, value] of Object.entries(fields)) if (value) body.set(name, value)
  const headers = apiKey ? { authorization: `Bearer ${readSecret(apiKey)}` } : undefined
  const signal = AbortSignal.timeout(timeoutSeconds * 1000)
  const response = await fetch(url, { method: 'POST', body, headers, signal }).catch(
    (error: Error) => fail(`at ${url} does not answer (${messageOf(error.cause ?? error)}).`),
  )
  const text = await response.text()
  // The body is validated too, because older versions of whisper.cpp send errors with status 200.
  const answer = response.ok && answerSchema.safeParse(parseJson(text)).data
  return answer
    ? toTranscript(answer)
    : fail(`at ${url} answered ${response.status}: ${shorten(oneLine(text), 300)}`)
}

const TIMED_LINE = /^(\S+) (\d+\.\d+) (\d+\.\d+)( [\d.]+)?$/

/**
 * Parses a transcriber command's output: plain text, JSON in the format of OpenAI or whisper.cpp, or lines of "word
 * start end" as `pocketsphinx -time yes` prints them.
 */
export function parseTranscriberOutput(output: string): Transcript {
  const answer = answerSchema.safeParse(parseJson(output)).data
  if (answer) return toTranscript(answer)
  const lines = splitLines(output)
    .map((line) => TIMED_LINE.exec(line.trim()))
    .filter((match) => match !== null)
  if (lines.length === 0) return { text: output, times: [] }
  const words = lines
    .map(([, word = '', start, end]) => ({
      word: word.replace(/\(\d\)$/, ''),
      start: Number(start),
      end: Number(end),
    }))
    .filter(({ word }) => !/^[<[(+]/.test(word))
  return toTranscript({ text: words.map(({ word }) => word).join(' '), words })
}

async function transcribeWithCommand(
  template: string[],
  wav: Buffer,
  root: string,
  seconds: number,
): Promise<Transcript> {
  const folder = await mkdtemp(join(tmpdir(), 'pinloop-speech-'))
  try {
    const file = join(folder, 'audio.wav')
    await writeFile(file, wav)
    const hasFile = template.some((it) => it.includes('{{file}}'))
    const command = hasFile
      ? template.map((it) => it.replaceAll('{{file}}', () => file))
      : [...template, file]
    const program = { command, cwd: root, env: shellEnvironment() }
    const { failure, output, stdout } = await runCommand(program, { seconds })
    if (failure) fail(`${failure}. ${lastLines(output, 3)}`.trim())
    return parseTranscriberOutput(stdout)
  } finally {
    await rm(folder, { recursive: true, force: true })
  }
}

const endpoint = (base: string, path: string): string =>
  base.replace(/\/+$/, '').replace(path, '') + path

export function createTranscriber(config: TranscriberConfig, root: string): Transcriber {
  const { whisper, openai = '', command, model, language, timeoutSeconds } = config
  if (command) return (wav) => transcribeWithCommand(command, wav, root, timeoutSeconds)
  if (whisper) {
    // Without `split_on_word`, whisper.cpp may break a line of its text in the middle of a word.
    const fields = {
      response_format: 'verbose_json',
      language: language ?? 'auto',
      split_on_word: 'true',
      no_language_probabilities: 'true',
    }
    return (wav) => transcribeOverHttp(endpoint(whisper, '/inference'), fields, wav, config)
  }
  // OpenAI's GPT transcription models return no timestamps, and reject a request that asks for them.
  const form = model.startsWith('gpt-')
    ? { response_format: 'json' }
    : { response_format: 'verbose_json', 'timestamp_granularities[]': 'word' }
  const url = endpoint(openai, '/audio/transcriptions')
  return (wav) => transcribeOverHttp(url, { model, language, ...form }, wav, config)
}
