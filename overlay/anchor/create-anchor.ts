import { traitSimilarity, MAX_RIVALS } from '../../model/annotations/match-element.ts'
import type { Anchor } from '../../model/annotations/target.ts'
import { frameOf } from '../page/iframes.ts'
import { siteTablesIn } from '../source/tag-registry.ts'
import { selectorFor } from '../page/css-selector.ts'
import { PageScan, withoutDuplicateIndex } from './page-scan.ts'

/** How many JSX positions, innermost first, are saved to find an element again. Outer ones change for other reasons. */
const STORED_SITES = 3

/** Counts the JSX elements in a source file that have this plugin-assigned id. Identical JSX elements share an id. */
export function countSites(doc: Document, tag: string): number {
  const [fileId = '', siteId] = tag.split('.')
  const [, sites = {}] = siteTablesIn(doc.defaultView ?? window)[fileId] ?? []
  return Object.keys(sites).filter((id) => withoutDuplicateIndex(id) === siteId).length
}

function containersOf(element: Element, annotated: Document): string[] {
  const root = element.getRootNode()
  if (root === annotated) return []
  const container = (root as Partial<ShadowRoot>).host ?? frameOf(element.ownerDocument)
  return container ? [...containersOf(container, annotated), selectorFor(container)] : []
}

export function createAnchor(element: Element, annotated: Document): Anchor {
  const scan = new PageScan()
  const pool = scan.candidates(element.getRootNode() as ParentNode, element.localName)
  const self = scan.scanElement(element)
  const at = pool.indexOf(self)
  const rivals = pool
    .map((candidate, index) => ({
      candidate,
      score: traitSimilarity(self.traits, candidate),
      distance: Math.abs(index - at),
    }))
    .filter(({ candidate }) => candidate !== self)
    .toSorted((a, b) => b.score - a.score || a.distance - b.distance)
  return {
    within: containersOf(element, annotated),
    sites: self.tags
      .slice(0, STORED_SITES)
      .map(withoutDuplicateIndex)
      .map((tag) => [tag, countSites(element.ownerDocument, tag)]),
    traits: self.traits,
    rivals: rivals.slice(0, MAX_RIVALS).map(({ candidate }) => candidate.traits),
  }
}
