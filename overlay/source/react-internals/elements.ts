/** All access to React's private fields is confined to the `react-internals` folder. */

/** Recorded when a React element is created: the plugin's id for its JSX, its key, and the rendering component. */
export type JsxRecord = { tag: string; key: string | null; owner: unknown }

export type JsxRecords = WeakMap<object, JsxRecord>

export type ReactElement = {
  type: unknown
  props: object
  key: string | null
  _owner?: unknown
  /** The element's creation stack, set by React 19 in development. Like React 18's `_source`, it survives cloning. */
  _debugStack?: Trace | null
  _source?: Trace | null
}

export function isElement(value: unknown): value is ReactElement {
  return typeof value === 'object' && value !== null && '$$typeof' in value && 'props' in value
}

/** The key for an element's source on React's debug stack object, which apps never read. A `WeakMap` is slower. */
export const JSX_RECORD = /* @__PURE__ */ Symbol.for('pinloop.origin')
export type Trace = { [JSX_RECORD]?: JsxRecord | null }

/** Returns a copy of a React element with another debug stack, because elements are frozen. */
function withStack(element: ReactElement, stack: Trace): ReactElement {
  const fields = { ...Object.getOwnPropertyDescriptors(element), _debugStack: { value: stack } }
  return Object.freeze(Object.defineProperties({}, fields)) as ReactElement
}

/** Records which JSX created a React element. Returns the element to render, which may be a copy. */
export function recordJsx(
  jsxRecords: JsxRecords,
  element: ReactElement,
  tag: string,
): ReactElement {
  const jsxRecord = { tag, key: element.key, owner: element._owner }
  jsxRecords.set(element.props, jsxRecord)
  const trace = element._debugStack ?? element._source
  if (!trace) return element
  if (trace[JSX_RECORD] === undefined || trace === element._source) {
    trace[JSX_RECORD] = jsxRecord
    return element
  }
  // Beyond 10,000 elements a second, React gives them all one debug stack object, so give this element its own.
  trace[JSX_RECORD] = null
  return withStack(element, Object.create(trace, { [JSX_RECORD]: { value: jsxRecord } }) as Trace)
}
