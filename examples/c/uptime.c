/* A clock that counts seconds in a float. Over the reals, line 11 could never run. */

float uptime;

int tick(float dt)
{
    if (dt < 0.01f || !(uptime < 1e6f))
        return -1;
    float next = uptime + dt;
    if (next == uptime)
        return 0; /* time stands still */
    uptime = next;
    return 1;
}
