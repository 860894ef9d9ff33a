import { messageOf, PinloopError } from '../../model/error.ts'
import { LIMITS } from '../../model/limits.ts'

const [QUOTE, BACKSLASH, COMMA, BRACKET, BRACE] = Buffer.from('"\\,[{')

function throwTooLarge(limit: string): never {
  throw new PinloopError('too-large', `A request may have at most ${limit}.`)
}

/** Reads a request's body, and throws at the size limit even if there is no `Content-Length`. */
async function readBytes(request: Request): Promise<Buffer> {
  const declaredLength = Number(request.headers.get('content-length'))
  const tooLarge = (): never => throwTooLarge(`${LIMITS.requestBytes} bytes`)
  if (declaredLength)
    return declaredLength > LIMITS.requestBytes
      ? tooLarge()
      : Buffer.from(await request.arrayBuffer())
  const chunks: Uint8Array[] = []
  const reader: ReadableStreamDefaultReader<Uint8Array> | undefined = request.body?.getReader()
  for (let size = 0, next; (next = (await reader?.read())?.value); chunks.push(next))
    if ((size += next.length) > LIMITS.requestBytes) tooLarge()
  return Buffer.concat(chunks)
}

/** Estimates the number of values in JSON without parsing it, since small values need far more memory once parsed. */
function countValues(json: Buffer): number {
  let [count, isInString] = [0, false]
  for (let at = 0; at < json.length; at += 1) {
    const byte = json[at]
    if (byte === BACKSLASH) at += 1
    else if (byte === QUOTE) isInString = !isInString
    else if (!isInString && (byte === COMMA || byte === BRACKET || byte === BRACE)) count += 1
  }
  return count
}

export async function readBody(request: Request): Promise<object> {
  const bytes = await readBytes(request)
  if (bytes.length > LIMITS.requestValues && countValues(bytes) > LIMITS.requestValues)
    throwTooLarge(`${LIMITS.requestValues} values`)
  let body: unknown
  try {
    body = JSON.parse(new TextDecoder().decode(bytes) || '{}')
  } catch (error) {
    throw new PinloopError('invalid', `The body is not valid JSON: ${messageOf(error)}`)
  }
  if (typeof body === 'object' && body !== null && !Array.isArray(body)) return body
  throw new PinloopError('invalid', 'The body must be a JSON object.')
}
