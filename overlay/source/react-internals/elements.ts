/** All access to React's private fields is confined to the `react-internals` folder. */
import type { Origin, Origins } from '../registry.ts'

export type ReactElement = {
  type: unknown
  props: object
  key: string | null
  _owner?: unknown
  /** Set by React 19 in development. Like `_source` in React 18, it survives `cloneElement`. */
  _debugStack?: Trace | null
  _source?: Trace | null
}

export function isElement(value: unknown): value is ReactElement {
  return typeof value === 'object' && value !== null && '$$typeof' in value && 'props' in value
}

/**
 * The key under which an element's JSX record is stored on React's debug stack object. Apps never read that object, and
 * a property is cheaper than a `WeakMap` entry.
 */
export const ORIGIN = /* @__PURE__ */ Symbol.for('pinloop.origin')
export type Trace = { [ORIGIN]?: Origin | null }

/** Returns a copy of a React element with another debug stack, because elements are frozen. */
function withStack(element: ReactElement, stack: Trace): ReactElement {
  const fields = { ...Object.getOwnPropertyDescriptors(element), _debugStack: { value: stack } }
  return Object.freeze(Object.defineProperties({}, fields)) as ReactElement
}

/** Records which JSX created a React element. Returns the element to render, which may be a copy. */
export function remember(origins: Origins, element: ReactElement, tag: string): ReactElement {
  const origin = { tag, key: element.key, owner: element._owner }
  origins.set(element.props, origin)
  const trace = element._debugStack ?? element._source
  if (!trace) return element
  if (trace[ORIGIN] === undefined || trace === element._source) {
    trace[ORIGIN] = origin
    return element
  }
  // Beyond 10,000 elements a second, React shares one stack object among them, so give this element its own.
  trace[ORIGIN] = null
  return withStack(element, Object.create(trace, { [ORIGIN]: { value: origin } }) as Trace)
}
