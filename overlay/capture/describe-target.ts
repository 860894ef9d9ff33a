import type { BrowserContext } from '../../model/annotations/annotation.ts'
import type { ProjectRoots } from '../../model/overlay-options.ts'
import type { Target } from '../../model/annotations/target.ts'
import { createAnchor } from '../anchor/create-anchor.ts'
import { detailsOf, sectionOf } from './element-details.ts'
import { completeTarget, inspectTagged } from './inspect-element.ts'
import { clickTrailOf } from './click-trail.ts'

/** Collects what an annotation stores about one element: source, markup, details, and data to find it again. */
export function describeTarget(element: Element, annotated: Document): Target {
  const section = sectionOf(element)
  return {
    ...inspectTagged(element),
    ...(section && { section }),
    details: detailsOf(element),
    anchor: createAnchor(element, annotated),
  }
}

/** Implements `window.pinloop.inspect`: describes an element, including the data that needs lazily loaded code. */
export function inspect(element: Element, roots: ProjectRoots | undefined): Promise<Target> {
  if (element?.nodeType !== 1) throw new TypeError('inspect() takes a DOM element.')
  return completeTarget(describeTarget(element, element.ownerDocument), element, roots)
}

/** User agent patterns, most specific first: Edge's string also names Chrome, and Chrome's names Safari. */
const BROWSERS = {
  Edge: /Edg\w*\/(\d+)/,
  Firefox: /(?:Firefox|FxiOS)\/(\d+)/,
  Chrome: /(?:Chrome|CriOS)\/(\d+)/,
  Safari: /Version\/(\d+)/,
}

export function describeBrowser(annotated: Document): BrowserContext {
  const view = annotated.defaultView ?? window
  const names = Object.entries(BROWSERS).flatMap(([name, pattern]) => {
    const version = pattern.exec(navigator.userAgent)?.[1]
    return version ? `${name} ${version}` : []
  })
  return {
    viewport: { width: view.innerWidth, height: view.innerHeight },
    pixelRatio: Math.round(view.devicePixelRatio * 100) / 100,
    scroll: { x: Math.round(view.scrollX), y: Math.round(view.scrollY) },
    colorScheme: view.matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light',
    browser: names[0] ?? '',
    trail: clickTrailOf(annotated),
  }
}
