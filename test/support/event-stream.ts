import { createParser } from 'eventsource-parser'

/** Gathers a stream's events until it ends or is stopped. */
export function gatherEvents(response: Response) {
  const events = []
  const parser = createParser({ onEvent: ({ data }) => events.push(JSON.parse(data)) })
  const stop = new AbortController()
  const ended = response
    .body!.pipeThrough(new TextDecoderStream())
    .pipeTo(new WritableStream({ write: (text) => parser.feed(text) }), { signal: stop.signal })
    .catch(() => undefined)
  return { events, ended, stop: () => (stop.abort(), ended) }
}
