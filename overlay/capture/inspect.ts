import type { Target } from '../../model/target.ts'
import { selectorFor } from '../anchor/selector.ts'
import { provenanceOf } from '../source/frames.ts'
import { htmlOf, textOf } from './markup.ts'

export function inspect(element: Element): Target {
  if (element?.nodeType !== Node.ELEMENT_NODE) throw new TypeError('inspect() takes a DOM element.')
  const { sourceStack, componentPath, keys } = provenanceOf(element)
  return {
    source: sourceStack[0] ?? null,
    sourceStack,
    componentPath,
    element: {
      tagName: element.localName,
      text: textOf(element),
      html: htmlOf(element),
      selector: selectorFor(element),
    },
    anchor: { keys },
  }
}
