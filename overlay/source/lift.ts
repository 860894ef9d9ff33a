/** Runs inside the app, between its compiled JSX and React's JSX runtime, to record where each element was written. */
import { TAG_ATTRIBUTE } from '../../model/source-tags.ts'
import { isElement, recordJsx } from './react-internals/elements.ts'
import { jsxRecordsIn } from './tag-registry.ts'

const jsxRecords = jsxRecordsIn(globalThis)

type Props = Record<string, unknown>
type Jsx = (
  type: unknown,
  props: Props,
  key: unknown,
  isStatic: unknown,
  source: { lineNumber?: number; columnNumber?: number } | undefined,
  self: unknown,
) => unknown

/** Records a React element's source tag. The plugin wraps JSX that compiles to `createElement` in a call of this. */
export function record(element: unknown, tag: string): unknown {
  return isElement(element) ? recordJsx(jsxRecords, element, tag) : element
}

/**
 * Wraps React's `jsx` function to record the source tag and strip it, so that it reaches neither props nor the DOM. A
 * file with a `fileId` has no tags, and the positions from its compiler are used instead.
 */
export function lift(jsx: Jsx, fileId: string): Jsx {
  return (type, config, key, isStatic, source, self) => {
    if (TAG_ATTRIBUTE in config) {
      const { [TAG_ATTRIBUTE]: tag, ...props } = config
      return record(jsx(type, props, key, isStatic, source, self), tag as string)
    }
    const element = jsx(type, config, key, isStatic, source, self)
    return fileId && source?.lineNumber
      ? record(element, `${fileId}.${source.lineNumber}:${source.columnNumber}`)
      : element
  }
}
