import type { Page } from 'playwright-core'
import type { Annotation } from '../../model/annotation.ts'
import { messageOf } from '../../model/error.ts'
import type { Box, ChangeGesture } from '../../model/gesture.ts'
import { matchTrees } from '../../model/proof/match-trees.ts'
import { Tree } from '../../model/proof/tree.ts'
import type { Visit } from '../../model/proof/verdict.ts'
import { drive, poll, type Driver } from './page-driver.ts'
import type { Tab } from './tab.ts'

const DEFAULT_VIEWPORT = { width: 1280, height: 720 }
const LOAD_MS = 60_000
/** An element that comes by a timer, with no request to wait for, gets this long. */
const FIND_MS = 3000
const CLOSE_UPS = 150
const PICTURES = 4
const PICTURE = { width: 560, height: 280, margin: 40 }
const TRIES = 3

export type Venue = {
  tab: Tab
  /** The preview's origin. */
  url: string
  /** Has the preview forget what it compiled from files that have changed. */
  refresh: () => Promise<unknown>
}

/** What a later visit is for. It follows the first one's elements. */
export type Purpose = {
  first?: Seen
  /** The first element is checked against this. */
  gesture?: ChangeGesture | undefined
  /** Elements of the first whose sources are wanted, in place of pictures. */ sourcesOf?: number[]
}

/** A picture, and the part of the viewport that it shows. */
type Shot = { bytes: Buffer; clip: Box } | null

export type Seen = Visit & { shots: Shot[]; mismatch: string | null }

const within = (value: number, low: number, high: number): number =>
  Math.round(Math.max(low, Math.min(high, value)))

function clipAround(box: Box, viewport: Pick<Box, 'width' | 'height'>): Box {
  const width = within(
    box.width + 2 * PICTURE.margin,
    Math.min(PICTURE.width, viewport.width),
    viewport.width,
  )
  const height = within(
    box.height + 2 * PICTURE.margin,
    Math.min(PICTURE.height, viewport.height),
    viewport.height,
  )
  const x = within(box.x + (box.width - width) / 2, 0, viewport.width - width)
  return {
    x,
    y: within(box.y + (box.height - height) / 2, 0, viewport.height - height),
    width,
    height,
  }
}

/** The later picture shows the same part of the page as the earlier, unless the element has left that. */
async function shoot(
  page: Page,
  { ask }: Driver,
  index: number | undefined,
  earlier: Shot | undefined,
): Promise<Shot> {
  const viewport = page.viewportSize() ?? DEFAULT_VIEWPORT
  const box = index ? await ask('reveal', index) : null
  const own = box ? clipAround(box, viewport) : { x: 0, y: 0, ...viewport }
  const shows = ({ x, y, width, height }: Box): boolean =>
    !box ||
    (box.x < x + width && box.x + box.width > x && box.y < y + height && box.y + box.height > y)
  const clip = earlier && shows(earlier.clip) ? earlier.clip : own
  const style =
    '[data-pinloop-private] { filter: contrast(0) !important; background: #888 !important }'
  return { clip, bytes: await page.screenshot({ clip, style }) }
}

/** On the first visit the note's anchors find its elements. Later ones follow them from that page. */
async function findTargets({ ask }: Driver, { targets }: Annotation, first: Seen | undefined) {
  const tree = new Tree(await ask('snapshot'))
  if (first) {
    const matching = matchTrees(first.tree, tree)
    const found = first.targets.map((index) =>
      index === null ? null : (matching.get(index) ?? null),
    )
    // A removed element's picture is of where it was.
    const nearest = (index: number): number =>
      matching.get(index) ?? nearest(first.tree.at(index).parent)
    const spots = first.targets.map((index) => (index === null ? undefined : nearest(index)))
    return {
      tree,
      found,
      spots,
      matching,
      isWhole: !tree.isBlank && found.every((it, at) => it !== null || first.targets[at] === null),
    }
  }
  const located =
    targets.length > 0 ? await Promise.all(targets.map((it) => ask('locate', it))) : [0]
  const found = located.map((index) => (index !== null && tree.shows(index) ? index : null))
  return {
    tree,
    found,
    matching: undefined,
    spots: found.map((it) => it ?? undefined),
    isWhole: !tree.isBlank && !found.includes(null),
  }
}

async function look(
  { tab, url, refresh }: Venue,
  annotation: Annotation,
  { first, gesture, sourcesOf }: Purpose,
): Promise<Seen | null> {
  const { viewport = DEFAULT_VIEWPORT, colorScheme = 'light' } = annotation.context ?? {}
  const [{ page, traffic }] = await Promise.all([tab.fresh(url), refresh()])
  const driver = drive(page, traffic)
  const { ask } = driver
  await page.setViewportSize({
    width: within(viewport.width, 100, 4000),
    height: within(viewport.height, 100, 4000),
  })
  await page.emulateMedia({ colorScheme })
  // A stored path may come from anyone, so it can lead only to this origin.
  await page.goto(`${url}/${annotation.page?.path.replace(/^\//, '')}`, { timeout: LOAD_MS })
  await driver.settle()
  const clicks = await driver.replay(annotation.context?.trail ?? [])
  const hasFailed = (): boolean =>
    traffic.isOutdated() || traffic.thrown.length > (first?.thrown.length ?? Infinity)
  let looks = 0
  const { tree, found, spots, matching } = await poll(
    async () => {
      // What came late may have more on its way.
      if ((looks += 1) > 1) await driver.settle()
      return findTargets(driver, annotation, first)
    },
    ({ isWhole }) => isWhole || hasFailed(),
    first ? FIND_MS / 2 : FIND_MS,
  )
  if (traffic.isOutdated()) return null

  const near = found.flatMap((index) =>
    index === null ? [] : [tree.at(index).parent, ...tree.subtree(index).slice(0, CLOSE_UPS)],
  )
  const closeUps = await ask('closeUps', near)
  const partnerOf = (index: number): number => matching?.get(index) ?? -1
  const own = sourcesOf ? await ask('sources', sourcesOf.map(partnerOf)) : {}
  const sources = Object.fromEntries(
    (sourcesOf ?? []).map((index) => [index, own[partnerOf(index)] ?? null]),
  )
  const shots: Shot[] = []
  for (const [at, spot] of (sourcesOf ? [] : spots.slice(0, PICTURES)).entries())
    shots.push(spot === undefined ? null : await shoot(page, driver, spot, first?.shots[at]))
  const mismatch = gesture ? await ask('checkGesture', found[0] ?? null, gesture) : null
  const { pathname, hash } = new URL(page.url())
  const [thrown, logged, blocked] = [[...traffic.thrown], [...traffic.logged], [...traffic.blocked]]

  const restless = await ask('restless').catch(() => [])
  return {
    tree,
    targets: found,
    closeUps,
    sources,
    shots,
    mismatch,
    restless,
    clicks,
    thrown,
    logged,
    blocked,
    path: pathname + hash,
  }
}

/** Opens an annotation's page as the worktree has it now. */
export async function visit(
  venue: Venue,
  annotation: Annotation,
  purpose: Purpose = {},
): Promise<Seen> {
  for (let tries = 1; ; tries += 1) {
    try {
      const seen = await look(venue, annotation, purpose)
      if (seen) return seen
      if (tries === TRIES) throw new Error('Vite keeps bundling its packages anew.')
    } catch (error) {
      await venue.tab.drop()
      // The page may have reloaded itself, or Vite may be restarting.
      if (tries === TRIES || !/navigat|net::/.test(messageOf(error).split('\n')[0] ?? ''))
        throw error
    }
  }
}
