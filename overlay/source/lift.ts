/** Runs inside the app, between its compiled JSX and the real runtime. */
import { TAG_ATTRIBUTE } from '../../model/tags.ts'
import { isElement, remember } from './react-internals/elements.ts'
import { originsIn } from './registry.ts'

const origins = originsIn(globalThis)

type Props = Record<string, unknown>
type Jsx = (
  type: unknown,
  props: Props,
  key: unknown,
  isStatic: unknown,
  source: { lineNumber?: number; columnNumber?: number } | undefined,
  self: unknown,
) => unknown

/** For JSX that compiles to `createElement`, which the plugin wraps in a call of this. */
export function record(element: unknown, tag: string): unknown {
  return isElement(element) ? remember(origins, element, tag) : element
}

/**
 * Takes the tag off before the runtime sees it: no component gets a prop, and the DOM no attribute.
 * A file with a `fileId` has no tags, and its compiler's positions are used.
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
