import { ArrowLeft, Crosshair, Settings2, X } from 'lucide-react'
import { useLayoutEffect, useRef, useState, type ReactNode } from 'react'
import type { Annotation } from '../../model/annotations/annotation.ts'
import { CATEGORIES } from '../../model/enums.ts'
import type { MessageKey } from '../messages/translate.ts'
import { badgeOf, useLazy, useUi, useValue } from '../components/context.ts'
import { Button, closesOnEscape, Select } from '../components/controls.tsx'
import { NO_FILTERS, matchesFilters, STATUS_FILTERS, type Filters } from './filters.ts'
import { formatShortPosition } from '../components/source-label.tsx'
import { Thread } from './thread.tsx'

const PAGE_SIZE = 50

function Row({ annotation }: { annotation: Annotation }): ReactNode {
  const { t, view, tracker, actions } = useUi()
  const pinStatus = useValue(tracker.pinStatus)
  const { id, note, page, file, targets, category } = annotation
  const badge = badgeOf(annotation, pinStatus)
  const subject = targets[0]
    ? formatShortPosition(targets[0].source, t)
    : (file?.path ?? t(page ? 'page' : 'project'))
  const place = page && !pinStatus.onPage.has(id) ? page.path : subject
  return (
    <li>
      <Button className="row" onPress={() => view.set({ panel: 'list', thread: id })}>
        <span className="number" data-badge={badge}>
          {pinStatus.numbers.get(id) ?? '✓'}
        </span>
        <span className="note">{note}</span>
        <span className="muted">
          {badge !== 'open' && <span data-badge={badge}>{t(badge)} · </span>}
          {category && `${t(category)} · `}
          {place}
        </span>
      </Button>
      {page && badge !== 'lost' && (
        <Button icon={Crosshair} label={t('jump')} onPress={() => actions.jump(annotation)} />
      )}
    </li>
  )
}

type ListProps = { filters: Filters; onFilter: (filters: Filters) => void }

function List({ filters, onFilter }: ListProps): ReactNode {
  const { t, notes, tracker, preferences } = useUi()
  const { annotations } = useValue(notes)
  const { onPage, lost, numbers } = useValue(tracker.pinStatus)
  const [limit, setLimit] = useState(PAGE_SIZE)
  const search = useRef<HTMLInputElement>(null)
  useLayoutEffect(() => search.current?.focus({ preventScroll: true }), [])
  const statusOf = (id: string) => ({
    isHere: onPage.has(id),
    isLost: lost.has(id),
    hasPin: numbers.has(id),
  })
  const found = annotations.filter((it) => matchesFilters(it, statusOf(it.id), filters))

  const select = (name: Exclude<keyof Filters, 'search'>, values: readonly MessageKey[]) => (
    <Select
      label={t(name)}
      value={filters[name]}
      options={values.map((it) => [it, t(it)])}
      onChange={(value) => onFilter({ ...filters, [name]: value })}
    />
  )
  return (
    <>
      <div className="filters">
        <input
          ref={search}
          type="search"
          aria-label={t('search')}
          placeholder={t('search')}
          value={filters.search}
          onInput={(event) => onFilter({ ...filters, search: event.currentTarget.value })}
        />
        {select('pages', ['page', 'allPages'])}
        {select('status', STATUS_FILTERS)}
        {select('category', ['anyCategory', ...CATEGORIES])}
      </div>
      <div className="scroller">
        {found.length === 0 && (
          <p className="empty">
            {annotations.length === 0 ? t('empty', preferences.get().hotkeyText) : t('noMatch')}
          </p>
        )}
        <ul className="rows">
          {found.slice(0, limit).map((annotation) => (
            <Row key={annotation.id} annotation={annotation} />
          ))}
        </ul>
        {found.length > limit && (
          <Button className="more" onPress={() => setLimit(limit * 2)}>
            {t('showMore', Math.min(limit, found.length - limit))}
          </Button>
        )}
      </div>
    </>
  )
}

export function Panel(): ReactNode {
  const { t, view, notes, host } = useUi()
  const { panel, thread } = useValue(view)
  const annotation = useValue(notes).annotations.find(({ id }) => id === thread)
  const [filters, setFilters] = useState(NO_FILTERS)
  const lazy = useLazy(Boolean(panel), () => import('./settings.tsx'))
  if (!panel) return null

  const toList = (): void => view.set({ panel: 'list' })
  const toSettings = (): void => view.set({ panel: 'settings' })
  function close(): void {
    host.root.querySelector<HTMLElement>('.toolbar [aria-expanded]')?.focus()
    view.set({})
  }
  const isList = panel === 'list' && !annotation
  return (
    <div
      className="card panel"
      role="dialog"
      aria-label={t('annotations')}
      {...closesOnEscape(isList ? close : toList)}
    >
      {annotation ? (
        <Thread key={annotation.id} annotation={annotation} inPanel onClose={toList} />
      ) : (
        <>
          <header>
            {!isList && <Button icon={ArrowLeft} label={t('back')} onPress={toList} />}
            <strong className="subject">{t(isList ? 'annotations' : 'settings')}</strong>
            {isList && <Button icon={Settings2} label={t('settings')} onPress={toSettings} />}
            <Button icon={X} label={t('close')} onPress={close} />
          </header>
          {isList ? <List filters={filters} onFilter={setFilters} /> : lazy && <lazy.Settings />}
        </>
      )}
    </div>
  )
}
