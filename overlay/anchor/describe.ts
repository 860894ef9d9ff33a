import { likeness, MAX_RIVALS } from '../../model/match.ts'
import type { Anchor } from '../../model/target.ts'
import { frameOf } from '../page/frames.ts'
import { tablesIn } from '../source/registry.ts'
import { selectorFor } from './selector.ts'
import { Survey, withoutTwinCount } from './survey.ts'

/** How many JSX sites of the owner chain an anchor stores. Outer ones change for reasons unrelated to the element. */
const REMEMBERED_SITES = 3

/** Counts the JSX sites in a file's current version that have this tag. Identical JSX elements share a tag. */
export function countSites(shown: Document, tag: string): number {
  const [fileId = '', siteId] = tag.split('.')
  const [, sites = {}] = tablesIn(shown.defaultView ?? window)[fileId] ?? []
  return Object.keys(sites).filter((id) => withoutTwinCount(id) === siteId).length
}

function containersOf(element: Element, annotated: Document): string[] {
  const root = element.getRootNode()
  const container =
    root === annotated
      ? null
      : ((root as Partial<ShadowRoot>).host ?? frameOf(element.ownerDocument))
  return container ? [...containersOf(container, annotated), selectorFor(container)] : []
}

export function anchorOf(element: Element, annotated: Document): Anchor {
  const survey = new Survey()
  const pool = survey.pool(element.getRootNode() as ParentNode, element.localName)
  const self = survey.see(element)
  const at = pool.indexOf(self)
  const rivals = pool
    .map((seen, index) => ({
      seen,
      score: likeness(self.traits, seen),
      distance: Math.abs(index - at),
    }))
    .filter(({ seen }) => seen !== self)
    .toSorted((a, b) => b.score - a.score || a.distance - b.distance)
  return {
    within: containersOf(element, annotated),
    sites: self.tags
      .slice(0, REMEMBERED_SITES)
      .map(withoutTwinCount)
      .map((tag) => [tag, countSites(element.ownerDocument, tag)]),
    traits: self.traits,
    rivals: rivals.slice(0, MAX_RIVALS).map(({ seen }) => seen.traits),
  }
}
