import { once } from 'node:events'
import { renderANSI } from 'uqr'
import * as z from 'zod'
import { formatEntry } from '../../model/flight/format-entries.ts'
import { printable } from '../../model/printing.ts'
import { validate } from '../../model/validate.ts'
import type { InputOf } from '../../server/operations/operation.ts'
import { pairPhone } from '../../server/operations/phones.ts'
import * as flight from '../../server/operations/flight.ts'
import type { BufferedFlightEntry } from '../../project/store/flight-recorder.ts'
import { pause } from '../../project/system/pause.ts'
import { colors } from '../terminal/format.ts'
import { untilStopped } from '../terminal/stop-signals.ts'
import { warn, type Handler } from './handler.ts'

const POLL_MS = 200

const timeoutSchema = z.object({
  timeout: z.coerce.number('must be a number of seconds').min(0).max(86_400).default(Infinity),
})

function formatTailLine(entry: BufferedFlightEntry): string {
  const line = printable(formatEntry(entry))
  const time = new Date(entry.at).toLocaleTimeString('en-GB') + (entry.isGuest ? ' guest' : '')
  return `${colors.dim(time)} ${entry.kind === 'error' ? colors.red(line) : line}\n`
}

/** Follows the flight recorder of open pages. With `--json`, it prints all events at the end, as one value. */
export const tail: Handler<{ guests?: boolean }> = (context, input) => {
  const end = Date.now() + validate(timeoutSchema, input).timeout * 1000
  return untilStopped(async (signal) => {
    if (!input.json) warn('Following the open pages. Ctrl+C stops.')
    const value: BufferedFlightEntry[] = []
    let [after, isHinted] = [0, false]
    do {
      const next = await flight.tailFlightEntries.invoke(context, { after })
      after = next.after
      const visible = next.entries.filter(({ isGuest }) => input.guests ?? !isGuest)
      if (visible.length < next.entries.length && !isHinted)
        warn("Another device's events are left out. See them with --guests.")
      isHinted ||= visible.length < next.entries.length
      if (input.json) value.push(...visible)
      else process.stdout.write(visible.map(formatTailLine).join(''))
    } while (Date.now() < end && (await pause(POLL_MS, signal)))
    return { value, text: '' }
  })
}

type PhoneFields = InputOf<typeof pairPhone> & { owner?: boolean; page?: string }

/** Pairs a phone. The proxy that the phone connects to runs in this process, so the command runs until Ctrl+C. */
export const phone: Handler<PhoneFields> = async (context, { owner, page, ...input }) => {
  const scope = owner ? 'owner' : 'submit'
  const value = await pairPhone.invoke(context, { ...input, path: page, scope })
  const secure = value.authority
    ? `The phone warns of the certificate until it trusts ${value.authority}`
    : "A phone's microphone needs HTTPS: add --https."
  const lines = [
    renderANSI(value.url, { border: 2 }),
    value.url,
    'Scan it within five minutes, on the same network. Ctrl+C ends the pairing.',
    secure,
  ]
  return { value, text: lines.join('\n'), until: untilStopped((signal) => once(signal, 'abort')) }
}
