import type { Page } from 'playwright-core'
import type { Annotation } from '../../model/annotations/annotation.ts'
import { debugError } from '../../model/debug.ts'
import { messageOf } from '../../model/error.ts'
import type { Box, ChangeGesture } from '../../model/annotations/gesture.ts'
import { matchTrees } from '../../model/proof/match-trees.ts'
import { Tree } from '../../model/proof/tree.ts'
import type { Visit } from '../../model/proof/verdict.ts'
import { createPageDriver, poll, type PageDriver } from './page-driver.ts'
import type { Tab } from './browser-tab.ts'

const DEFAULT_VIEWPORT = { width: 1280, height: 720 }
const LOAD_MS = 60_000
/** How long to wait for an element that appears after a timer, when there is no request to wait for. */
const FIND_MS = 3000
const CLOSE_UPS = 150
const PICTURES = 4
const PICTURE = { width: 560, height: 280, margin: 40 }
const TRIES = 3

export type OpenPreview = {
  tab: Tab
  /** The web origin of the run's preview. */
  url: string
  /** Makes the preview's dev server drop its compiled copies of files that have changed. */
  refresh: () => Promise<unknown>
}

/** Options for proof's later loads of a page, which find the targets by matching the DOM against the first load's. */
type VisitOptions = {
  first?: PageCapture
  /** The gesture whose result the annotation's first target must show. */
  gesture?: ChangeGesture | undefined
  /** Elements to find the source positions of, by index in proof's first page load. If set, no screenshot is taken. */
  sourcesOf?: number[]
}

/** A screenshot, and the rectangle of the viewport that it shows. */
type Screenshot = { bytes: Buffer; clip: Box } | null

export type PageCapture = Visit & { shots: Screenshot[]; mismatch: string | null }

const clamp = (value: number, low: number, high: number): number =>
  Math.round(Math.max(low, Math.min(high, value)))

function clipAround(box: Box, viewport: Pick<Box, 'width' | 'height'>): Box {
  const sizeOf = (side: 'width' | 'height'): number =>
    clamp(box[side] + 2 * PICTURE.margin, Math.min(PICTURE[side], viewport[side]), viewport[side])
  const [width, height] = [sizeOf('width'), sizeOf('height')]
  const x = clamp(box.x + (box.width - width) / 2, 0, viewport.width - width)
  const y = clamp(box.y + (box.height - height) / 2, 0, viewport.height - height)
  return { x, y, width, height }
}

/** Takes a screenshot around an element. Reuses the earlier screenshot's rectangle, unless the element has left it. */
async function takeScreenshot(
  page: Page,
  { callProbe }: PageDriver,
  index: number | undefined,
  earlier: Screenshot | undefined,
): Promise<Screenshot> {
  const viewport = page.viewportSize() ?? DEFAULT_VIEWPORT
  const box = index ? await callProbe('reveal', index) : null
  const own = box ? clipAround(box, viewport) : { x: 0, y: 0, ...viewport }
  const shows = ({ x, y, width, height }: Box): boolean =>
    !box ||
    (box.x < x + width && box.x + box.width > x && box.y < y + height && box.y + box.height > y)
  const clip = earlier && shows(earlier.clip) ? earlier.clip : own
  const style =
    '[data-pinloop-private] { filter: contrast(0) !important; background: #888 !important }'
  return { clip, bytes: await page.screenshot({ clip, style }) }
}

/** Finds a note's targets: on proof's first page load by what the note recorded, later by matching that load's DOM. */
async function findTargets(
  { callProbe }: PageDriver,
  { targets }: Annotation,
  first?: PageCapture,
) {
  const tree = new Tree(await callProbe('snapshot'))
  if (first) {
    const matching = matchTrees(first.tree, tree)
    const found = first.targets.map((index) =>
      index === null ? null : (matching.get(index) ?? null),
    )
    // For a removed element, the screenshot shows its nearest ancestor that still exists.
    const nearest = (index: number): number =>
      matching.get(index) ?? nearest(first.tree.at(index).parent)
    const spots = first.targets.map((index) => (index === null ? undefined : nearest(index)))
    const hasAll = found.every((it, at) => it !== null || first.targets[at] === null)
    return { tree, found, spots, matching, hasAll }
  }
  const located =
    targets.length > 0 ? await Promise.all(targets.map((it) => callProbe('locate', it))) : [0]
  const found = located.map((index) => (index !== null && tree.isRendered(index) ? index : null))
  const spots = found.map((it) => it ?? undefined)
  return { tree, found, spots, matching: undefined, hasAll: !found.includes(null) }
}

async function capturePage(
  { tab, url, refresh }: OpenPreview,
  annotation: Annotation,
  { first, gesture, sourcesOf }: VisitOptions,
): Promise<PageCapture | null> {
  const { viewport = DEFAULT_VIEWPORT, colorScheme = 'light' } = annotation.context ?? {}
  const [{ page, traffic }] = await Promise.all([tab.reset(url), refresh()])
  const driver = createPageDriver(page, traffic)
  const { callProbe } = driver
  await page.setViewportSize({
    width: clamp(viewport.width, 100, 4000),
    height: clamp(viewport.height, 100, 4000),
  })
  await page.emulateMedia({ colorScheme })
  // A note's page path is untrusted, so it is appended to the preview's address instead of resolved as a URL.
  await page.goto(`${url}/${annotation.page?.path.replace(/^\//, '')}`, { timeout: LOAD_MS })
  await driver.waitForIdle()
  const clicks = await driver.replayClicks(annotation.context?.trail ?? [])
  const hasFailed = (): boolean =>
    traffic.isOutdated || traffic.thrown.length > (first?.thrown.length ?? Infinity)
  let attempts = 0
  const { tree, found, spots, matching } = await poll(
    async () => {
      // Content that arrived late may have started more requests, so each retry waits for the page to be idle again.
      if ((attempts += 1) > 1) await driver.waitForIdle()
      return findTargets(driver, annotation, first)
    },
    (it) => (!it.tree.isBlank && it.hasAll) || hasFailed(),
    first ? FIND_MS / 2 : FIND_MS,
  )
  if (traffic.isOutdated) return null

  const near = found.flatMap((index) =>
    index === null ? [] : [tree.at(index).parent, ...tree.subtree(index).slice(0, CLOSE_UPS)],
  )
  const closeUps = await callProbe('closeUps', near)
  const partnerOf = (index: number): number => matching?.get(index) ?? -1
  const own = sourcesOf ? await callProbe('sources', sourcesOf.map(partnerOf)) : {}
  const sources = Object.fromEntries(
    (sourcesOf ?? []).map((index) => [index, own[partnerOf(index)] ?? null]),
  )
  const shots: Screenshot[] = []
  for (const [at, spot] of (sourcesOf ? [] : spots.slice(0, PICTURES)).entries())
    shots.push(
      spot === undefined ? null : await takeScreenshot(page, driver, spot, first?.shots[at]),
    )
  const mismatch = gesture ? await callProbe('checkGesture', found[0] ?? null, gesture) : null
  const { pathname, hash } = new URL(page.url())
  const [thrown, logged, blocked] = [[...traffic.thrown], [...traffic.logged], [...traffic.blocked]]

  const unstable = (await callProbe('findUnstable').catch(debugError)) ?? []
  return {
    tree,
    targets: found,
    closeUps,
    sources,
    shots,
    mismatch,
    unstable,
    clicks,
    thrown,
    logged,
    blocked,
    path: pathname + hash,
  }
}

/** Loads an annotation's page from the worktree's current files, and captures its elements, errors and screenshots. */
export async function visitPage(
  preview: OpenPreview,
  annotation: Annotation,
  options: VisitOptions = {},
): Promise<PageCapture> {
  for (let tries = 1; ; tries += 1) {
    try {
      const capture = await capturePage(preview, annotation, options)
      if (capture) return capture
      if (tries === TRIES) throw new Error('Vite keeps bundling its packages anew.')
    } catch (error) {
      await preview.tab.discard()
      // Navigation and network errors are retried: the page may have reloaded itself, or Vite may be restarting.
      if (tries === TRIES || !/navigat|net::/.test(messageOf(error).split('\n')[0] ?? ''))
        throw error
    }
  }
}
