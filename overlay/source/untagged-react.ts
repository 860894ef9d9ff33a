import { parseStack, symbolicateStack } from 'bippy/source'
import { MAX_FRAMES } from '../../model/source-tags.ts'
import type { Source } from '../../model/source.ts'
import { creationSiteOf } from './react-internals/creation-site.ts'
import { displayNameOf, ownerOf, type Fiber } from './react-internals/fibers.ts'

type Position = Pick<Source, 'filePath' | 'lineNumber' | 'columnNumber'>

async function positionOf(fiber: Fiber): Promise<Position | null> {
  const { source, stack } = creationSiteOf(fiber)
  if (source)
    return {
      filePath: source.fileName,
      lineNumber: source.lineNumber,
      columnNumber: source.columnNumber ?? null,
    }
  // Skip the first stack frame, which is React's own `jsxDEV`.
  const caller = parseStack(stack ?? '')[1]
  if (!caller?.fileName || caller.fileName.includes('node_modules')) return null
  const [mapped = caller] = await symbolicateStack([caller])
  const { fileName = '', lineNumber = null, columnNumber } = mapped
  // A source map's file names are relative to the script, and its columns count from 0.
  const isRelative = URL.canParse(caller.fileName) && !/^(\/|\w+:)/.test(fileName)
  return {
    filePath: isRelative ? decodeURI(new URL(fileName, caller.fileName).pathname) : fileName,
    lineNumber,
    columnNumber: columnNumber === undefined ? null : columnNumber + 1,
  }
}

/** Returns approximate source positions of an element and its owners, from React's debug data and source maps. */
export async function framesOf(start: Fiber): Promise<Source[]> {
  const frames: Source[] = []
  for (let fiber: Fiber | undefined = start; fiber && frames.length < MAX_FRAMES;) {
    const position = await positionOf(fiber)
    fiber = ownerOf(fiber, undefined, [])
    if (position)
      frames.push({ ...position, componentName: fiber ? displayNameOf(fiber) : null, exact: false })
  }
  return frames
}
