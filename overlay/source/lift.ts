/** Runs inside the app, between its compiled JSX and the real runtime. */
import { TAG_ATTRIBUTE } from '../../model/tags.ts'
import { isElement, remember } from './react-internals.ts'

type Props = Record<string, unknown>
type Jsx = (
  type: unknown,
  props: Props,
  key: unknown,
  isStatic: unknown,
  source: unknown,
  self: unknown,
) => unknown

/** For JSX that compiles to `createElement`, which the plugin wraps in a call of this. */
export function record(element: unknown, tag: string): unknown {
  return isElement(element) ? remember(element, tag) : element
}

/** Takes the tag off before the runtime sees it: no component gets a prop, and the DOM no attribute. */
export function lift(jsx: Jsx): Jsx {
  return (type, config, key, isStatic, source, self) => {
    if (!(TAG_ATTRIBUTE in config)) return jsx(type, config, key, isStatic, source, self)
    const { [TAG_ATTRIBUTE]: tag, ...props } = config
    return record(jsx(type, props, key, isStatic, source, self), tag as string)
  }
}
