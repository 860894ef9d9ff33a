import { Search, X } from 'lucide-react'
import { useRef, type ReactNode } from 'react'
import type { Run } from '../../../model/runs/run.ts'
import { ARTIFACTS, CATEGORIES } from '../../../model/enums.ts'
import { Button, Select } from '../../components/controls.tsx'
import { capitalize, STATUS_LABELS } from '../parts/format.ts'
import { useKeys, useResource, useShell } from '../state/hooks.ts'

export type Filters = {
  search: string
  standing: string
  artifact: string
  page: string
  run: string
  category: string
  cluster: string
}

export const FILTERS_KEY = 'shell:filters'

export const NO_FILTERS: Filters = {
  search: '',
  standing: '',
  artifact: '',
  page: '',
  run: '',
  category: '',
  cluster: '',
}

const STATUSES = ['unapproved', 'open', 'waiting', 'working', 'resolved', 'rejected'] as const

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
  useKeys({ '/': () => search.current?.focus() })
  const select = (
    name: keyof Filters,
    label: string,
    options: (readonly [string, string])[],
  ): ReactNode => (
    <Select
      label={label}
      value={filters[name]}
      options={options}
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
      {select('standing', 'Status', [
        ['', 'Any status'],
        ...STATUSES.map((it) => [it, STATUS_LABELS[it]] as const),
      ])}
      {select('artifact', 'Artifact', [
        ['', 'Any artifact'],
        ...ARTIFACTS.map((it) => [it, capitalize(it)] as const),
      ])}
      {select('category', 'Category', [
        ['', 'Any category'],
        ...CATEGORIES.map((it) => [it, capitalize(it)] as const),
      ])}
      {select('page', 'Page', [
        ['', 'Any page'],
        ...pages.map(({ path }) => [path, path] as const),
      ])}
      {runs.length > 0 &&
        select('run', 'Run', [
          ['', 'Any run'],
          ...runs.toReversed().map(({ name }) => [name, name] as const),
        ])}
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
