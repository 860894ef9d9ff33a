import { CONFIG_FILE } from '../../model/config/config.ts'
import { debugError } from '../../model/debug.ts'
import { PinloopError } from '../../model/error.ts'
import { findProgram } from '../../project/system/find-program.ts'
import { loadConfigOrDefaults } from '../../project/config-file.ts'
import type { Layout } from '../../project/system/layout.ts'
import { readSecret } from '../../project/system/secrets.ts'

const SET_UP =
  'Build whisper.cpp, get a model with its models/download-ggml-model.sh, and start: whisper-server -m models/ggml-base.bin'

/** Detects whisper.cpp by its `Server` header, which it sends even while it is still loading its model. */
async function hasWhisper(url: string): Promise<boolean> {
  const response = await fetch(new URL('/health', url), {
    signal: AbortSignal.timeout(1000),
  }).catch(debugError)
  return /whisper/i.test(response?.headers.get('server') ?? '')
}

/** Checks the speech transcriber without sending it audio. Having none passes the check, with set-up advice. */
export async function checkTranscriber(
  layout: Layout,
): Promise<string | { detail: string; remedy: string }> {
  const { whisper, openai, command, apiKey } = loadConfigOrDefaults(layout).transcriber ?? {}
  if (apiKey) readSecret(apiKey)
  if (openai) return `${openai}; it is not tried`
  if (command && findProgram(command[0] ?? '', layout.root)) return command.join(' ')
  if (command)
    throw new PinloopError(
      'not-ready',
      `There is no program "${command[0]}". Check "transcriber" in ${CONFIG_FILE}.`,
    )
  const url = whisper ?? process.env.PINLOOP_WHISPER_URL ?? 'http://127.0.0.1:8080'
  const isUp = url !== '' && (await hasWhisper(url))
  if (whisper && isUp) return `whisper.cpp at ${url}`
  if (whisper)
    throw new PinloopError('not-ready', `No whisper.cpp server answers at ${url}. ${SET_UP}`)
  return isUp
    ? {
        detail: `none, but whisper.cpp runs at ${url}`,
        remedy: `Add to ${CONFIG_FILE}: "transcriber": { "whisper": "${url}" }`,
      }
    : {
        detail: 'none, so speech is kept but not transcribed',
        remedy: `${SET_UP}. Then run this again.`,
      }
}
