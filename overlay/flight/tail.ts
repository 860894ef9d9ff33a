import type { Client } from '../sync/client.ts'
import type { Recorder } from './recorder.ts'

const SEND_MS = 250

/** Gives a switch. While it is on, the recorder's events go to the server, for `pinloop tail`. */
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
      if (entries.length > 0) await client.post('/flight', { entries }).catch(() => undefined)
    }
    timer ??= setInterval(() => void (sending = sending.then(send)), SEND_MS)
  }
}
