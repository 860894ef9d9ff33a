/** This folder holds everything that Pinloop knows about React's private fields. */
import type { Origin, Origins } from '../registry.ts'

export type ReactElement = {
  type: unknown
  props: object
  key: string | null
  _owner?: unknown
  /** React 19 in development. Like `_source` in React 18, it survives `cloneElement`. */
  _debugStack?: Trace | null
  _source?: Trace | null
}

export function isElement(value: unknown): value is ReactElement {
  return typeof value === 'object' && value !== null && '$$typeof' in value && 'props' in value
}

/** A stack is no concern of the app's, and a field on it costs less than an entry in a `WeakMap`. */
export const ORIGIN = /* @__PURE__ */ Symbol.for('pinloop.origin')
export type Trace = { [ORIGIN]?: Origin | null }

/** Elements are frozen, so this copies. */
function withStack(element: ReactElement, stack: Trace): ReactElement {
  const fields = { ...Object.getOwnPropertyDescriptors(element), _debugStack: { value: stack } }
  return Object.freeze(Object.defineProperties({}, fields)) as ReactElement
}

/** Notes which JSX made an element. Gives the element to use in its place. */
export function remember(origins: Origins, element: ReactElement, tag: string): ReactElement {
  const origin = { tag, key: element.key, owner: element._owner }
  origins.set(element.props, origin)
  const trace = element._debugStack ?? element._source
  if (!trace) return element
  if (trace[ORIGIN] === undefined || trace === element._source) {
    trace[ORIGIN] = origin
    return element
  }
  // Past 10,000 elements a second, React gives them all one stack.
  trace[ORIGIN] = null
  return withStack(element, Object.create(trace, { [ORIGIN]: { value: origin } }) as Trace)
}
