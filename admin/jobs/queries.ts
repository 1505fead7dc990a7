// None of these is read again on a timer, which would keep an idle database awake.
import { useInfiniteQuery, type UseInfiniteQueryResult, useQuery, type UseQueryResult } from "@tanstack/react-query";
import type { JobDetails, JobSummary, ListedJob, ListedSchedule } from "../../engine/jobs/manage/types.js";
import type { OwnPage } from "../../engine/records/own-page.js";
import { request } from "../api/request.js";

/** A resource's keys start with its path, which may be `jobs`. */
export const JOBS_KEY = "-/jobs";

export interface JobFilter {
  readonly state?: string;
  readonly name?: string;
}

export const jobPath = (id: string): string => `-/jobs/${encodeURIComponent(id)}`;

const useRead = <Answer>(path: string): UseQueryResult<Answer> =>
  useQuery({ queryKey: [JOBS_KEY, path], queryFn: ({ signal }) => request<Answer>(path, { signal }) });

export const useSummary = (): UseQueryResult<JobSummary> => useRead("-/jobs/summary");
export const useSchedules = (): UseQueryResult<{ data: ListedSchedule[] }> => useRead("-/schedules");
export const useJob = (id: string): UseQueryResult<JobDetails> => useRead(jobPath(id));

export function useJobs({ state, name }: JobFilter): UseInfiniteQueryResult<ListedJob[]> {
  return useInfiniteQuery({
    queryKey: [JOBS_KEY, "list", state, name],
    queryFn: ({ pageParam: after, signal }) =>
      request<OwnPage<ListedJob>>("-/jobs", { query: { state, name, after }, signal }),
    initialPageParam: "",
    getNextPageParam: ({ next }) => next,
    select: ({ pages }) => pages.flatMap(({ data }) => data),
  });
}
