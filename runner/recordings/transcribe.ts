import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { messageOf, PinloopError } from '../../model/error.ts'
import { chunksOf, joinWords, loudnessOf, wordsOf } from '../../model/recording/chunks.ts'
import type { Recording, Word } from '../../model/recording/recording.ts'
import { SAMPLES_PER_MS, WAV_HEADER_BYTES, wavHeader } from '../../model/recording/sound.ts'
import { loadConfig } from '../../server/project/config-file.ts'
import type { Layout } from '../../server/project/layout.ts'
import { readRecording, samplesIn, saveRecording, SOUND_FILE } from './folder.ts'
import { transcriberOf } from './transcribers.ts'

async function hear(layout: Layout, folder: string): Promise<Word[]> {
  const count = samplesIn(folder)
  if (count === 0) return []
  const { transcriber: config } = loadConfig(layout)
  if (!config)
    throw new PinloopError(
      'not-ready',
      'No transcriber is configured. See how with: pinloop doctor',
    )
  const file = await readFile(join(folder, SOUND_FILE))
  const samples = new Int16Array(file.buffer, file.byteOffset + WAV_HEADER_BYTES, count)
  const transcribe = transcriberOf(config, layout.root)
  let [words, heardUntil]: [Word[], number] = [[], 0]
  for (const chunk of chunksOf(loudnessOf(samples))) {
    const part = samples.subarray(chunk.start * SAMPLES_PER_MS, chunk.end * SAMPLES_PER_MS)
    const wav = Buffer.concat([
      wavHeader(part.length),
      new Uint8Array(part.buffer, part.byteOffset, part.byteLength),
    ])
    words = joinWords(words, wordsOf(await transcribe(wav), chunk), {
      start: chunk.start,
      end: heardUntil,
    })
    heardUntil = chunk.end
  }
  return words
}

/** Transcribes a recording and saves the words. On failure, saves only the message, as the recording's `problem`. */
export async function transcribeRecording(layout: Layout, folder: string): Promise<Recording> {
  const outcome = await hear(layout, folder).then(
    (words) => ({ words, problem: null }),
    (error: unknown) => ({ problem: messageOf(error) }),
  )
  return saveRecording(layout, folder, { ...readRecording(layout, folder), ...outcome })
}
