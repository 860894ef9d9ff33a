import { Search, X } from 'lucide-react'
import { useRef, type ReactNode } from 'react'
import type { Run } from '../../../model/runs/run.ts'
import { ARTIFACTS, CATEGORIES } from '../../../model/enums.ts'
import { Button, Select } from '../../components/controls.tsx'
import { capitalize, STATUS_LABELS } from '../parts/format.ts'
import { useKeys, useResource, useShell } from '../state/hooks.ts'

/** The inbox's filters. `standing` filters by status; renaming it would break the filters saved in sessionStorage. */
export type Filters = typeof NO_FILTERS

export const FILTERS_KEY = 'shell:filters'

export const NO_FILTERS = {
  search: '',
  standing: '',
  artifact: '',
  page: '',
  run: '',
  category: '',
  cluster: '',
}

const STATUSES = ['unapproved', 'open', 'waiting', 'working', 'resolved', 'rejected'] as const
const STATUS_OPTIONS = STATUSES.map((it) => [it, STATUS_LABELS[it]] as const)
const ARTIFACT_OPTIONS = ARTIFACTS.map((it) => [it, capitalize(it)] as const)
const CATEGORY_OPTIONS = CATEGORIES.map((it) => [it, capitalize(it)] as const)

/** Converts the inbox's filters to the API's query parameters. */
export function toQuery({ standing, ...rest }: Filters): Record<string, string> {
  const special: Record<string, object> = {
    waiting: { status: 'open', waitingOn: 'person' },
    unapproved: { unapproved: 'true' },
  }
  const status = special[standing] ?? { status: standing }
  return Object.fromEntries(Object.entries({ ...rest, ...status }).filter(([, value]) => value))
}

type Props = { filters: Filters; runs: Run[]; onChange: (filters: Filters) => void }

export function FilterBar({ filters, runs, onChange }: Props): ReactNode {
  const { actions } = useShell()
  const search = useRef<HTMLInputElement>(null)
  const pages = useResource('GET /pages', {}).value?.pages ?? []
  const pageOptions = pages.map(({ path }) => [path, path] as const)
  const runOptions = runs.toReversed().map(({ name }) => [name, name] as const)
  useKeys({ '/': () => search.current?.focus() })
  const select = (name: keyof Filters, label: string, options: (readonly [string, string])[]) => (
    <Select
      label={label}
      value={filters[name]}
      options={[['', `Any ${label.toLowerCase()}`], ...options]}
      onChange={(value) => onChange({ ...filters, [name]: value })}
    />
  )
  return (
    <div className="bar">
      <Search className="muted" />
      <input
        ref={search}
        type="search"
        aria-label="Search"
        placeholder="Search notes, replies and files"
        maxLength={500}
        value={filters.search}
        onChange={(event) => onChange({ ...filters, search: event.currentTarget.value })}
      />
      {select('standing', 'Status', STATUS_OPTIONS)}
      {select('artifact', 'Artifact', ARTIFACT_OPTIONS)}
      {select('category', 'Category', CATEGORY_OPTIONS)}
      {select('page', 'Page', pageOptions)}
      {runs.length > 0 && select('run', 'Run', runOptions)}
      {filters.cluster && (
        <Button icon={X} onPress={() => onChange({ ...filters, cluster: '' })}>
          One cluster
        </Button>
      )}
      <Select
        label="Export"
        value=""
        options={[
          ['', 'Export'],
          ['json', 'JSON'],
          ['csv', 'CSV'],
          ['markdown', 'Markdown'],
        ]}
        onChange={(format) => format && actions.exportAs(format, toQuery(filters))}
      />
    </div>
  )
}
