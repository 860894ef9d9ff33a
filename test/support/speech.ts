import { existsSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { execaSync } from 'execa'
import which from 'which'
import { createResampler, wavHeader } from '../../model/recording/audio-format.ts'
import { installFromDebian } from './debian.ts'

const RECOGNISER = 'pocketsphinx_continuous'

export function ensureSpeech() {
  const hasAll =
    ['espeak-ng', RECOGNISER].every((it) => which.sync(it, { nothrow: true })) &&
    existsSync('/usr/share/pocketsphinx/model/en-us')
  const packages = ['espeak-ng', 'pocketsphinx', 'pocketsphinx-en-us']
  if (!hasAll)
    installFromDebian(packages, `The speech tests need: sudo apt-get install ${packages.join(' ')}`)
}

export const wavOf = (samples: Int16Array) =>
  Buffer.concat([wavHeader(samples.length), Buffer.from(samples.buffer)])

/** Synthesizes `seconds` of audio with espeak-ng. Each phrase is keyed by the second at which it starts. */
export function speak(seconds: number, phrases: Record<number, string>) {
  ensureSpeech()
  const samples = new Int16Array(seconds * 16_000)
  for (const [second, text] of Object.entries(phrases)) {
    const wav = Buffer.from(
      execaSync('espeak-ng', ['-v', 'en-us', '-s', '140', '--stdout', text], { encoding: 'buffer' })
        .stdout,
    )
    const heard = Float32Array.from(
      { length: (wav.length - 44) >> 1 },
      (_, at) => wav.readInt16LE(44 + at * 2) / 32_768,
    )
    samples.set(createResampler(wav.readUInt32LE(24))(heard), Number(second) * 16_000)
  }
  return samples
}

/** pocketsphinx understands espeak-ng only with a grammar. This one allows nine sentences. */
export function pocketsphinx(folder: string) {
  ensureSpeech()
  const grammar = join(folder, 'notes.gram')
  writeFileSync(
    grammar,
    '#JSGF V1.0;\ngrammar notes;\npublic <note> = (this one | this button | the price) is (too small | completely invisible | not in the right place);\n',
  )
  return {
    command: [
      which.sync(RECOGNISER),
      '-infile',
      '{{file}}',
      '-time',
      'yes',
      '-jsgf',
      grammar,
      '-logfn',
      '/dev/null',
    ],
  }
}
