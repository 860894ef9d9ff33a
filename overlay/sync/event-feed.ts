import { createParser } from 'eventsource-parser'
import type { PinloopEvent } from '../../model/runs/event.ts'

/** Calls `onEvent` for each server-sent event in the response. Resolves when the stream ends. */
export async function readEvents(
  { body }: Response,
  onEvent: (event: PinloopEvent) => void,
): Promise<void> {
  const parser = createParser({ onEvent: ({ data }) => onEvent(JSON.parse(data) as PinloopEvent) })
  await body
    ?.pipeThrough(new TextDecoderStream())
    .pipeTo(new WritableStream({ write: (text) => parser.feed(text) }))
}
