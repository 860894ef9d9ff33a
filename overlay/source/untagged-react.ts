import { getRawSource, getSource } from 'bippy/source'
import { LIMITS } from '../../model/limits.ts'
import type { Source } from '../../model/target.ts'
import { displayNameOf, ownerOf, type Fiber } from './react-internals.ts'

/** A source map names its file relative to the script that it belongs to. */
function resolveFile(mapped: string, script: string): string {
  return /^https?:/.test(script) && !/^(\/|\w+:)/.test(mapped)
    ? decodeURI(new URL(mapped, script).pathname)
    : mapped
}

/** From React's own debugging data and the app's source maps, which place a frame only roughly. */
export async function framesOf(start: Fiber): Promise<Source[]> {
  const frames: Source[] = []
  for (let fiber: Fiber | undefined = start; fiber && frames.length < LIMITS.framesPerTarget;) {
    const owner = ownerOf(fiber, undefined, [])
    const raw = getRawSource(fiber)
    const found = raw && !raw.fileName.includes('node_modules') ? await getSource(fiber) : null
    if (raw && found) {
      // A source map counts columns from 0, and React 18's own record from 1.
      const column =
        found.columnNumber === undefined ? null : found.columnNumber + (found === raw ? 0 : 1)
      frames.push({
        filePath: resolveFile(found.fileName, raw.fileName),
        lineNumber: found.lineNumber || null,
        columnNumber: column || null,
        componentName: owner ? displayNameOf(owner) : null,
        exact: false,
      })
    }
    fiber = owner
  }
  return frames
}
