import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { messageOf, PinloopError } from '../../model/error.ts'
import { chunksOf, joinWords, loudnessOf, wordsOf } from '../../model/recording/audio-chunks.ts'
import type { Recording, Word } from '../../model/recording/recording.ts'
import { SAMPLES_PER_MS, WAV_HEADER_BYTES, wavHeader } from '../../model/recording/audio-format.ts'
import { loadConfig } from '../../project/config-file.ts'
import type { Layout } from '../../project/system/layout.ts'
import { readRecording, countSamples, saveRecording, SOUND_FILE } from './recording-files.ts'
import { createTranscriber } from './transcribers.ts'

async function transcribeAudio(layout: Layout, folder: string): Promise<Word[]> {
  const count = countSamples(folder)
  if (count === 0) return []
  const { transcriber: config } = loadConfig(layout)
  if (!config)
    throw new PinloopError(
      'not-ready',
      'No transcriber is configured. See how with: pinloop doctor',
    )
  const file = await readFile(join(folder, SOUND_FILE))
  const samples = new Int16Array(file.buffer, file.byteOffset + WAV_HEADER_BYTES, count)
  const transcribe = createTranscriber(config, layout.root)
  let [words, transcribedUntil]: [Word[], number] = [[], 0]
  for (const chunk of chunksOf(loudnessOf(samples))) {
    const part = samples.subarray(chunk.start * SAMPLES_PER_MS, chunk.end * SAMPLES_PER_MS)
    const bytes = new Uint8Array(part.buffer, part.byteOffset, part.byteLength)
    const transcript = await transcribe(Buffer.concat([wavHeader(part.length), bytes]))
    const overlap = { start: chunk.start, end: transcribedUntil }
    words = joinWords(words, wordsOf(transcript, chunk), overlap)
    transcribedUntil = chunk.end
  }
  return words
}

/** Transcribes a recording and saves the words. On failure, saves only the message, as the recording's `problem`. */
export async function transcribeRecording(layout: Layout, folder: string): Promise<Recording> {
  const outcome = await transcribeAudio(layout, folder).then(
    (words) => ({ words, problem: null }),
    (error: unknown) => ({ problem: messageOf(error) }),
  )
  return saveRecording(layout, folder, { ...readRecording(layout, folder), ...outcome })
}
