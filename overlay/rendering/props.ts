import { RENDERING_LIMITS, type Props } from '../../model/annotations/rendering.ts'
import { redactUrls, SECRET_NAME } from '../../model/redact-urls.ts'
import { shorten } from '../../model/text.ts'
import { isPrivate, TEXT_EXCLUDED } from '../page/private-elements.ts'
import type { Fiber } from '../source/react-internals/fibers.ts'
import { nodesOf } from '../source/react-internals/subtrees.ts'

const VALUE_LENGTH = 60
/** Props that are never captured: `children`, `className` and `style` show in the markup; the others are user input. */
const EXCLUDED_PROP = /^(children|className|style|value|defaultValue|checked)$/
const CONFIDENTIAL = `${TEXT_EXCLUDED},input,select`

/** A component that renders private content or a form field may have received that content through its props. */
function mayContainPrivateData(fiber: Fiber): boolean {
  return nodesOf(fiber).some((node) => {
    const element = node.nodeType === Node.ELEMENT_NODE ? (node as Element) : node.parentElement
    return (
      isPrivate(element) || element?.matches(CONFIDENTIAL) || element?.querySelector(CONFIDENTIAL)
    )
  })
}

/** Returns a component's string, number and boolean props, without those that may be secret or private. */
export function plainPropsOf(fiber: Fiber): Props {
  const isConfidential = mayContainPrivateData(fiber)
  const entries = Object.entries(fiber.memoizedProps).flatMap(([name, value]): Props[] => {
    if (EXCLUDED_PROP.test(name) || SECRET_NAME.test(name)) return []
    if (typeof value === 'boolean') return [{ [name]: value }]
    if (isConfidential) return []
    if (typeof value === 'number' && Number.isFinite(value)) return [{ [name]: value }]
    return typeof value === 'string' && !value.startsWith('eyJ')
      ? [{ [name]: shorten(redactUrls(value), VALUE_LENGTH) }]
      : []
  })
  return Object.assign({}, ...entries.slice(0, RENDERING_LIMITS.props)) as Props
}
