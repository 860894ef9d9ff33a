import { hash } from '../hash.ts'
import { oneLine, shorten } from '../text.ts'
import type { PageNode } from './snapshot.ts'

const LABEL_TEXT = 40
const CONTENT_TAG = /^(img|svg|canvas|video|iframe|input|button|select|textarea)$/

/** A page snapshot as a tree, with each element's children and content hash. */
export class Tree {
  readonly nodes: PageNode[]
  readonly children: number[][]
  /** For each element, a hash of the tags and texts in its subtree. */
  readonly hashes: number[]
  /** For each element, the index just past its last descendant. A subtree's indexes are contiguous. */
  readonly #ends: number[]

  constructor(nodes: PageNode[]) {
    this.nodes = nodes
    this.children = nodes.map(() => [])
    this.hashes = nodes.map(() => 0)
    this.#ends = nodes.map((_, index) => index + 1)
    for (const [index, { parent }] of nodes.entries()) this.children[parent]?.push(index)
    for (let index = nodes.length - 1; index >= 0; index -= 1) {
      const own = this.childrenOf(index)
      const { tag, text } = this.at(index)
      this.hashes[index] = hash(`${tag} ${text} ${own.map((child) => this.hashes[child]).join()}`)
      this.#ends[index] = this.#ends[own.at(-1) ?? index] ?? index + 1
    }
  }

  at(index: number): PageNode {
    const node = this.nodes[index]
    if (!node) throw new RangeError(`The snapshot has no element ${index}.`)
    return node
  }

  childrenOf(index: number): number[] {
    return this.children[index] ?? []
  }

  subtree(index: number): number[] {
    const length = (this.#ends[index] ?? index) - index
    return Array.from({ length }, (_, offset) => index + offset)
  }

  contains(root: number, index: number): boolean {
    return root <= index && index < (this.#ends[root] ?? 0)
  }

  /** Whether an element or any of its descendants is rendered. */
  isRendered(index: number): boolean {
    if (this.at(index).box !== null) return true
    return this.childrenOf(index).some((child) => this.isRendered(child))
  }

  textOf(index: number): string {
    const texts = this.subtree(index).map((it) => this.at(it).text)
    return oneLine(texts.join(' '))
  }

  label(index: number): string {
    const text = shorten(this.textOf(index), LABEL_TEXT)
    return `<${this.at(index).tag}>${text && ` “${text}”`}`
  }

  /** Whether the page shows no text, picture or form control. */
  get isBlank(): boolean {
    return !this.nodes.some(({ box, text, tag }) => box && (text || CONTENT_TAG.test(tag)))
  }
}
