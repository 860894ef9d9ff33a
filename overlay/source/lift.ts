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

/** Records which JSX created a React element. The plugin adds a call wherever JSX compiles to `createElement`. */
export function record(element: unknown, tag: string): unknown {
  return isElement(element) ? recordJsx(jsxRecords, element, tag) : element
}

/**
 * Wraps React's `jsx` function to record and strip the attribute that the plugin adds to JSX, so that it reaches
 * neither props nor the DOM. A file with a `fileId` lacks that attribute, so its compiler's positions are used.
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
