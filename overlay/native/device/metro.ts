import { parseStack } from 'error-stack-parser-es/lite'
import { TurboModuleRegistry } from 'react-native'
import type { Source } from '../../../model/source.ts'

const FETCH_TIMEOUT_MS = 3000
/** The timeout for mapping stack traces to source. It is long because Metro builds its source map on first request. */
const SYMBOLICATE_TIMEOUT_MS = 10_000

type Frame = {
  file: string | null
  lineNumber: number | null
  column: number | null
  methodName: string
}
type SourceCode = { getConstants(): { scriptURL?: string | null } }

const isProjectFile = (file: string): boolean =>
  /^(\/|[a-z]:[\\/])/i.test(file) && !/node_modules|\.(js)?bundle\b/.test(file)

/** Returns the web origin of the Metro server that served the app's code, or undefined in a release build. */
export function bundlerOrigin(): string | undefined {
  const script = TurboModuleRegistry.get<SourceCode>('SourceCode')?.getConstants().scriptURL
  return /^https?:\/\/[^/]+/.exec(script ?? '')?.[0]
}

/** Fetches with a timeout, since a phone can otherwise wait minutes for an address that does not answer. */
export async function fetchWithTimeout(
  address: string,
  init: RequestInit = {},
  ms = FETCH_TIMEOUT_MS,
): Promise<Response> {
  const controller = new AbortController()
  const timer = setTimeout(() => controller.abort(), ms)
  return fetch(address, { ...init, signal: controller.signal }).finally(() => clearTimeout(timer))
}

/** Has Metro map part of each stack trace to source positions. A frame outside the project maps to undefined. */
export async function symbolicate(
  traces: string[],
  slice: [number, number],
): Promise<(Source | undefined)[][]> {
  const parsed = traces.map((it) => parseStack(it).slice(...slice))
  let stack: Frame[] = parsed.flat().map(({ file = null, line = null, col = 1 }) => ({
    file,
    lineNumber: line,
    column: col - 1,
    methodName: '',
  }))
  const origin = bundlerOrigin()
  if (origin && stack.some(({ file }) => file?.startsWith('http'))) {
    const request = {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ stack }),
    }
    const response = await fetchWithTimeout(
      `${origin}/symbolicate`,
      request,
      SYMBOLICATE_TIMEOUT_MS,
    )
    stack = ((await response.json()) as { stack: Frame[] }).stack
  }
  const sources = stack.map(({ file, lineNumber, column }) => {
    if (!file || !lineNumber || !isProjectFile(file)) return undefined
    const columnNumber = (column ?? 0) + 1
    return { filePath: file, lineNumber, columnNumber, componentName: null, exact: false }
  })
  return parsed.map(({ length }) => sources.splice(0, length))
}
