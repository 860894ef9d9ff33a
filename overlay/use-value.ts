import { useSyncExternalStore } from 'react'
import type { Observable } from './observable.ts'

export const useValue = <Value>({ subscribe, get }: Observable<Value>): Value =>
  useSyncExternalStore(subscribe, get)
