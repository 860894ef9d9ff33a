import { debugError } from '../../model/debug.ts'
import type { Client } from '../sync/client.ts'
import type { Recorder } from './recorder.ts'

const SEND_MS = 250

/** Returns a function that starts sending the recorder's events to `pinloop tail`, or stops if given no client. */
export function createTail(recorder: Recorder): (client: Client | undefined) => void {
  let timer: ReturnType<typeof setInterval> | undefined
  return (client) => {
    if (!client) {
      clearInterval(timer)
      timer = undefined
      return
    }
    const read = recorder.reader()
    let sending = Promise.resolve()
    const send = async (): Promise<void> => {
      const entries = await read()
      if (entries.length > 0) await client.call('POST /flight', { entries }).catch(debugError)
    }
    timer ??= setInterval(() => void (sending = sending.then(send)), SEND_MS)
  }
}
