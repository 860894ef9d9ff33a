import { createParser } from 'eventsource-parser'
import type { PinloopEvent } from '../../model/event.ts'

/** Settles when the server's stream of events ends. */
export async function readEvents(
  { body }: Response,
  onEvent: (event: PinloopEvent) => void,
): Promise<void> {
  const parser = createParser({ onEvent: ({ data }) => onEvent(JSON.parse(data) as PinloopEvent) })
  await body
    ?.pipeThrough(new TextDecoderStream())
    .pipeTo(new WritableStream({ write: (text) => parser.feed(text) }))
}
