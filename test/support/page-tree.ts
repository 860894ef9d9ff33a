/** Builds small page snapshots for the tests of `model/proof/`. The browser's own snapshots are tested end to end. */
import type { CloseUp, PageNode, UnstableParts } from '../../model/proof/snapshot.ts'
import { Tree } from '../../model/proof/tree.ts'
import type { Visit } from '../../model/proof/verdict.ts'

type Options = Partial<Pick<PageNode, 'attributes' | 'look' | 'box'>> & {
  /** Marks an element that the note is about. */
  annotated?: boolean
  closeUp?: Partial<CloseUp>
  /** The parts of this element that change without any edit, such as a clock's text. */
  unstable?: UnstableParts[number][1]
}

export type Sketch = Options & { selector: string; text: string; children: Sketch[] }

const ROW_HEIGHT = 20

/** Describes an element, such as `el('p.price', '3 €', { annotated: true })`, with its text, options and children. */
export function el(selector: string, ...parts: (string | Options | Sketch)[]): Sketch {
  const sketch: Sketch = { selector, text: '', children: [] }
  for (const part of parts) {
    if (typeof part === 'string') sketch.text = part
    else if ('selector' in part) sketch.children.push(part)
    else Object.assign(sketch, part)
  }
  return sketch
}

/**
 * Returns one load of a page whose root, at index 0, is a `<body>` with these children. An element without a `box` is
 * laid out as a block, so new content pushes down what follows it. With no annotated element, the note is on the page.
 */
export function visit(content: Sketch | Sketch[], fields: Partial<Visit> = {}): Visit {
  const nodes: PageNode[] = []
  const [targets, unstable, closeUps]: [number[], UnstableParts, Visit['closeUps']] = [[], [], {}]
  let bottom = 0

  function add(sketch: Sketch, parent: number): void {
    const { selector, text, children, attributes = {}, look = {}, box } = sketch
    const [tag = '', ...marks] = selector.split('.')
    const [index, top] = [nodes.length, bottom]
    const node: PageNode = { parent, tag, marks, text, attributes, look, box: null }
    nodes.push(node)
    if (sketch.annotated) targets.push(index)
    if (sketch.unstable) unstable.push([index, sketch.unstable])
    if (sketch.closeUp) closeUps[index] = { styles: look, contrast: null, ...sketch.closeUp }
    if (box !== null && (text || children.length === 0)) bottom += ROW_HEIGHT
    for (const child of children) add(child, index)
    node.box = box === undefined ? [0, top, 100, bottom - top] : box
  }

  add(el('body', ...[content].flat()), -1)
  return {
    tree: new Tree(nodes),
    targets: targets.length > 0 ? targets : [0],
    closeUps,
    unstable,
    path: '/cart',
    clicks: [],
    thrown: [],
    logged: [],
    blocked: [],
    sources: {},
    ...fields,
  }
}
